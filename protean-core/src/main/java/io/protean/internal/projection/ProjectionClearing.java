package io.protean.internal.projection;

import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.internal.dispatch.Handlers;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.subscription.Clearing;
import java.util.List;

/** Empties what a group of projectors maintains. Rows go through the repository, so that their children go too. */
public record ProjectionClearing(
        List<EventHandlerType> projectors, List<DomainRepository<?>> projections, Handlers handlers)
        implements Clearing {
    private static final int BATCH = 200;

    @Override
    public void begin() {
        projectors.forEach(
                projector -> projector.rebuildHooks().forEach(hook -> handlers.invoke(projector.type(), hook)));
    }

    @Override
    public boolean removeSome() {
        return projections.stream().anyMatch(ProjectionClearing::removeSome);
    }

    private static <T> boolean removeSome(DomainRepository<T> rows) {
        List<T> some = rows.find(Q.all().limit(BATCH)).items();
        some.forEach(rows::remove);
        return some.size() == BATCH;
    }
}
