package io.protean.internal.runtime;

import static java.util.Objects.requireNonNull;

import io.protean.CommandOptions;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.internal.dispatch.CommandProcessor;
import io.protean.internal.dispatch.Handlers;
import io.protean.internal.dispatch.QueryDispatcher;
import io.protean.internal.idempotency.Idempotency;
import io.protean.internal.loop.Broadcast;
import io.protean.internal.message.MessageFactory;
import io.protean.internal.message.MessageWriter;
import io.protean.internal.message.ReadBackCheck;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.StoredType;
import io.protean.internal.repository.StoreProvider;
import io.protean.internal.repository.StoredRepository;
import io.protean.internal.validation.Rules;
import io.protean.internal.work.UnitsOfWork;
import io.protean.internal.work.WorkServices;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;

/** The one {@link Domain} implementation. It wires the parts of the write path, and forwards to them. */
public final class DomainRuntime implements Domain {

    private final DomainModel model;
    private final Handlers handlers;
    private final UnitsOfWork unitsOfWork;
    private final CommandProcessor commands;
    private final QueryDispatcher queries;
    private final Map<Class<?>, DomainRepository<?>> repositories = new HashMap<>();
    private final Engine engine;

    public DomainRuntime(DomainModel model, DomainSettings settings, Adapters adapters) {
        ReadBackCheck.run(model, adapters.mapper());
        this.model = model;
        this.handlers = new Handlers(model, adapters.handlers());
        Broadcast outboxFilled = new Broadcast();
        Rules rules = new Rules(adapters.validators(), model);
        MessageFactory messages = new MessageFactory(
                model,
                rules,
                new MessageWriter(adapters.mapper(), settings.maxMessageSize()),
                settings.routes(),
                adapters.clock());
        StoreProvider provider = adapters.storage()
                .open(new WorkServices(
                        model,
                        rules,
                        messages,
                        adapters.storage().log(),
                        settings.inlineEvents() ? handlers::callAll : null,
                        outboxFilled::raise));

        this.unitsOfWork = new UnitsOfWork(provider, settings.versionRetry());
        Idempotency idempotency = new Idempotency(
                adapters.storage().idempotencyKeys(), settings.idempotencyRetention(), adapters.mapper());
        this.commands =
                new CommandProcessor(model, messages, handlers, unitsOfWork, idempotency, settings.storeCommands());
        this.queries = new QueryDispatcher(model, rules, handlers, provider);
        model.storedTypes().forEach((type, stored) -> repositories.put(type, repository(stored, provider, rules)));
        this.engine = new Engine(
                new DeclaredSubscriptions(model, settings, handlers, adapters.mapper()).all(),
                settings,
                adapters,
                unitsOfWork,
                outboxFilled);
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"}) // The caller knows its handler.
    public <R> R process(Object command, CommandOptions options) {
        return (R) commands.process(command, options);
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals", "NullAway"})
    public <R> R dispatch(Object query) {
        return (R) queries.dispatch(query);
    }

    @Override
    @SuppressWarnings("unchecked")
    public <T> DomainRepository<T> repositoryFor(Class<T> type) {
        return (DomainRepository<T>)
                requireNonNull(repositories.get(model.storedType(type).type()));
    }

    @Override
    public <R> R inUnitOfWork(Supplier<R> work) {
        return unitsOfWork.run(unit -> work.get());
    }

    @Override
    public void close() {
        engine.stop();
    }

    /** Finds the instance behind every handler method, and fails if one cannot be called. */
    public void bindHandlers() {
        handlers.bindAll();
    }

    public Engine engine() {
        return engine;
    }

    private static <T> DomainRepository<T> repository(StoredType<T> type, StoreProvider provider, Rules rules) {
        return new StoredRepository<>(type, provider.storeFor(type), provider, rules);
    }
}
