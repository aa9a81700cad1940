package io.protean.internal.runtime;

import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.History;
import io.protean.Projections;
import io.protean.internal.history.HistoryReader;
import io.protean.internal.message.ReadBackCheck;
import io.protean.internal.model.DomainModel;
import io.protean.internal.projection.EventWait;
import io.protean.internal.projection.ProjectionOffice;
import io.protean.internal.subscription.Subscription;
import io.protean.internal.work.Provider;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** The one {@link Domain} implementation. It joins the two halves of a domain, and forwards to them. */
public final class DomainRuntime implements Domain {
    private final WritePath path;
    private final Engine engine;
    private final HistoryReader history;
    private final Projections projections;

    public DomainRuntime(DomainModel model, DomainSettings settings, Adapters adapters) {
        ReadBackCheck.run(model, adapters.mapper());
        this.path = new WritePath(model, settings, adapters);
        List<Subscription> declared = new DeclaredSubscriptions(model, settings, path, adapters.mapper()).all();
        this.engine = new Engine(declared, settings, adapters, path.unitsOfWork(), path.outboxFilled());
        path.commands().scheduler().wakeWith(engine.subscriptions()::checkHeldMessages);

        Storage storage = adapters.storage();
        Provider provider = path.unitsOfWork().provider();
        this.history = new HistoryReader(model, provider, storage.history(), path.payloads());
        this.projections = new ProjectionOffice(
                model,
                declared.stream().collect(Collectors.toMap(Subscription::name, subscription -> subscription)),
                provider,
                new EventWait(storage.handledEvents(), history),
                storage.replays(),
                engine.subscriptions()::checkLeases);
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"}) // The caller knows its handler.
    public <R> R process(Object command, CommandOptions options) {
        return (R) path.commands().process(command, options);
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
    public <R> R dispatch(Object query) {
        return (R) path.queries().dispatch(query);
    }

    @Override
    public <T> DomainRepository<T> repositoryFor(Class<T> type) {
        return path.repositoryFor(type);
    }

    @Override
    public <R> R inUnitOfWork(Supplier<R> work) {
        return path.unitsOfWork().run(unit -> work.get());
    }

    @Override
    public void close() {
        engine.stop();
    }

    /** Finds the instance behind every handler method, and fails if one cannot be called. */
    public void bindHandlers() {
        path.handlers().bindAll();
    }

    public Engine engine() {
        return engine;
    }

    public History history() {
        return history;
    }

    public Projections projections() {
        return projections;
    }
}
