package io.protean.internal.delivery.projection;

import io.protean.Q;
import io.protean.Tenant;
import io.protean.internal.delivery.subscription.Clearing;
import io.protean.internal.handling.Handlers;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.persistence.repository.StoredRepository;
import java.util.List;
import java.util.Optional;

/** Empties what a group of projectors maintains. Rows go through the repository, so that their children go too. */
public record ProjectionClearing(
        List<EventHandlerType> projectors, List<StoredRepository<?>> projections, Handlers handlers)
        implements Clearing {
    private static final int BATCH = 200;

    @Override
    public void checkPossible() {
        projections.forEach(rows -> rows.exists(Q.all()));
    }

    @Override
    public void begin() {
        projectors.forEach(
                projector -> projector.rebuildHooks().forEach(hook -> handlers.invoke(projector.type(), hook)));
    }

    @Override
    public Optional<String> nextTenant() {
        return projections.stream().flatMap(rows -> rows.anyTenant().stream()).findFirst();
    }

    @Override
    public boolean removeSome() {
        if (Tenant.current().isPresent()) {
            projections.stream().filter(rows -> rows.anyTenant().isPresent()).forEach(rows -> rows.removeAny(BATCH));
            return true;
        }
        return nextTenant().isPresent() || projections.stream().anyMatch(rows -> rows.removeAny(BATCH) == BATCH);
    }
}
