package io.protean.internal.runtime;

import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.Erasure;
import io.protean.Projections;
import io.protean.internal.contract.IrBuilder;
import io.protean.internal.delivery.projection.DefaultProjections;
import io.protean.internal.delivery.projection.EventWait;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.erasure.DefaultErasure;
import io.protean.internal.handling.history.HistoryReader;
import io.protean.internal.model.DomainModel;
import io.protean.internal.observation.Flow;
import io.protean.internal.observation.Telemetry;
import io.protean.internal.persistence.provider.Databases;
import io.protean.internal.persistence.repository.OwnRepositories;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.context.Tenancy;
import io.protean.spi.EventStore;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The one {@link Domain} implementation. It joins the two halves of a domain, and forwards to them. */
public final class DomainRuntime implements Domain {
    private final DomainModel model;
    private final Databases databases;
    private final @Nullable EventStore eventStore;
    private final WritePath path;
    private final Engine engine;
    private final HistoryReader history;
    private final Projections projections;
    private final Erasure erasure;
    private final Supplier<String> ir;

    public DomainRuntime(DomainModel model, DomainSettings settings, Adapters adapters) {

        this.model = model;
        this.eventStore = adapters.eventStore();
        this.ir = () -> new IrBuilder(
                        model,
                        adapters.mapper(),
                        adapters.validators().getValidator(),
                        adapters.databases().models(),
                        settings.inlineEvents())
                .build()
                .textAt(adapters.clock().instant());
        this.databases = new Databases(model, adapters.databases(), adapters.storage()::asProvider, adapters.mapper());
        List<Subscription> declared;
        try {
            String replica = Engine.replicaName();
            Telemetry telemetry = new Telemetry(
                    adapters.monitor(), new Flow(adapters.storage().flow(), replica, adapters.clock()));
            this.path = new WritePath(model, settings, adapters, databases, telemetry);
            declared = new DeclaredSubscriptions(model, settings, path, adapters.mapper()).all();
            this.engine = new Engine(replica, declared, settings, adapters, path, telemetry);
        } catch (RuntimeException failure) {
            databases.close();
            throw failure;
        }
        path.scheduler().wakeWith(engine.subscriptions()::checkHeldMessages);

        EngineStorage storage = adapters.storage();
        TransactionProvider provider = path.transactions().provider();
        this.history = new HistoryReader(
                model,
                provider,
                storage.history(),
                path.payloads(),
                adapters.extensions().tenancy());
        this.projections = new DefaultProjections(
                model,
                declared.stream().collect(Collectors.toMap(Subscription::name, subscription -> subscription)),
                provider,
                new EventWait(storage.handledEvents(), history),
                storage.replays(),
                engine.watches(),
                engine.subscriptions()::checkLeases);
        this.erasure = new DefaultErasure(
                engine.eraser(),
                storage.erasures(),
                provider,
                adapters.extensions().tenancy());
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
    public <R extends DomainRepository<?>> R repository(Class<R> ownInterface) {
        return OwnRepositories.implement(ownInterface, model, this);
    }

    @Override
    public <R> R inUnitOfWork(Supplier<R> work) {
        try (var tenant = Tenancy.settle(path.handlers().extensions().tenancy().current())) {
            return path.observer().atBoundary(() -> path.transactions().run(unit -> work.get()));
        }
    }

    @Override
    public String toIr() {
        return ir.get();
    }

    @Override
    public void close() {
        try (databases) {
            engine.stop();
        }
    }

    /** A check for each server that the domain uses, by name. It fails or hangs if the server does. */
    public Map<String, Runnable> serverChecks(boolean withBrokers) {
        Map<String, Runnable> checks = new LinkedHashMap<>(engine.serverChecks(withBrokers));
        checks.putAll(databases.checks());
        if (eventStore != null) {
            checks.put("event-store", eventStore::ping);
        }
        return checks;
    }

    public WritePath path() {
        return path;
    }

    /** Finds the instance behind every handler method, and fails if one cannot be called. */
    public void bindHandlers() {
        path.handlers().bindAll();
    }

    public Engine engine() {
        return engine;
    }

    public HistoryReader history() {
        return history;
    }

    public Erasure erasure() {
        return erasure;
    }

    public Projections projections() {
        return projections;
    }
}
