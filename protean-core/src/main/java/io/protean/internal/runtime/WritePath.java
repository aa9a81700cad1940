package io.protean.internal.runtime;

import static java.util.Objects.requireNonNull;

import io.protean.DomainRepository;
import io.protean.internal.delivery.process.ProcessRunner;
import io.protean.internal.delivery.process.ProcessServices;
import io.protean.internal.delivery.subscription.EventFilter;
import io.protean.internal.delivery.watch.ProjectorCommits;
import io.protean.internal.handling.CommandPipeline;
import io.protean.internal.handling.HandlerObserver;
import io.protean.internal.handling.Handlers;
import io.protean.internal.handling.QueryDispatcher;
import io.protean.internal.handling.Scheduler;
import io.protean.internal.handling.idempotency.Idempotency;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.model.ProcessManagerType;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageFactory;
import io.protean.internal.model.message.MessageWriter;
import io.protean.internal.model.message.PayloadReader;
import io.protean.internal.model.message.ReadBack;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.roundtrip.DeclaredTypes;
import io.protean.internal.model.validation.Rules;
import io.protean.internal.observation.Telemetry;
import io.protean.internal.persistence.eventsourcing.AggregateCache;
import io.protean.internal.persistence.eventsourcing.ErasureEpoch;
import io.protean.internal.persistence.eventsourcing.EventSourcing;
import io.protean.internal.persistence.eventsourcing.EventStreams;
import io.protean.internal.persistence.eventsourcing.ExternalStreams;
import io.protean.internal.persistence.provider.Databases;
import io.protean.internal.persistence.repository.DefaultProvider;
import io.protean.internal.persistence.repository.ObservedRepository;
import io.protean.internal.persistence.repository.StoredRepository;
import io.protean.internal.persistence.unitofwork.TransactionRunner;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.persistence.unitofwork.UnitOfWorkServices;
import io.protean.internal.support.concurrent.Broadcast;
import io.protean.spi.EventStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/** Wires the foreground half of a domain: all that runs in a caller's thread, or in a handler's transaction. */
public final class WritePath {
    private final DomainModel model;
    private final HandlerObserver observer;
    private final Handlers handlers;
    private final ProjectorCommits projectorCommits;
    private final PayloadReader payloads;
    private final Broadcast outboxFilled = new Broadcast();
    private final MessageFactory messages;
    private final TransactionRunner transactions;
    private final Scheduler scheduler;
    private final ErasureEpoch erasureEpoch;
    private final CommandPipeline commands;
    private final QueryDispatcher queries;
    private final List<ProcessRunner> processManagers = new ArrayList<>();
    private final Map<Class<?>, EventFilter> filters = new HashMap<>();
    private final Map<Class<?>, ObservedRepository<?>> repositories = new HashMap<>();

    WritePath(DomainModel model, DomainSettings settings, Adapters adapters, Databases databases, Telemetry telemetry) {
        EngineStorage storage = adapters.storage();
        JsonMapper mapper = adapters.mapper();
        this.model = model;
        Supplier<@Nullable UnitOfWork> currentWork =
                () -> transactions().provider().currentWork();
        this.projectorCommits = new ProjectorCommits(model, storage.notices(), currentWork);
        this.observer = new HandlerObserver(
                telemetry,
                settings.slowHandlerThreshold(),
                settings.refusalLevel(),
                currentWork,
                settings.inlineEvents());
        this.handlers =
                new Handlers(model, adapters.handlers(), observer, adapters.extensions(), projectorCommits::handled);
        this.payloads = new PayloadReader(model, mapper, handlers::invoke);
        for (EventHandlerType handler : model.eventConsumers()) {
            filters.put(
                    handler.type(),
                    new EventFilter(
                            handler, requireNonNull(settings.subscriptions().get(handler.subscription())), model));
        }
        Rules rules = new Rules(adapters.validators(), model);
        this.messages = new MessageFactory(
                model,
                rules,
                new MessageWriter(mapper, settings.maxMessageSize()),
                new ReadBack(model, mapper, payloads),
                settings.routes(),
                adapters.applicationClock()::now,
                adapters.monitor()::currentTrace,
                adapters.extensions());
        ExternalStreams external =
                adapters.eventStore() == null ? null : externalStreams(adapters.eventStore(), storage);
        DefaultProvider provider = storage.open(new UnitOfWorkServices(
                model,
                rules,
                messages,
                external == null ? storage.log() : external,
                settings.inlineEvents() ? this::handleInline : null,
                outboxFilled::raise,
                adapters.monitor()));
        this.transactions = new TransactionRunner(provider, settings.versionRetry());

        this.scheduler = new Scheduler(storage.schedule(), adapters.applicationClock()::now);
        Idempotency idempotency = new Idempotency(storage.idempotencyKeys(), settings.idempotencyRetention(), mapper);
        this.commands =
                new CommandPipeline(messages, handlers, transactions, idempotency, scheduler, settings.storeCommands());
        this.queries = new QueryDispatcher(messages, handlers, provider);
        ProcessServices processes = new ProcessServices(
                storage.processes(),
                transactions,
                handlers,
                messages,
                payloads,
                scheduler,
                mapper,
                new DeclaredTypes(mapper.getTypeFactory()),
                telemetry.flow());
        for (ProcessManagerType manager : model.processManagers()) {
            boolean holds = requireNonNull(
                            settings.subscriptions().get(manager.events().subscription()))
                    .get(Option.HOLD_AGGREGATE);
            processManagers.add(new ProcessRunner(manager, processes, settings.inlineEvents() || holds));
        }

        EventStreams streams = external == null ? storage.eventStreams() : external;
        // An application's own store cannot check which event an append follows.
        AggregateCache cache = new AggregateCache(external == null ? settings.aggregateCacheSize() : 0);
        this.erasureEpoch = new ErasureEpoch(() -> provider.reading(streams::erasureEpoch), cache);
        EventSourcing eventSourcing = new EventSourcing(
                model,
                provider,
                rules,
                streams,
                payloads,
                mapper,
                settings.snapshotThreshold(),
                cache,
                erasureEpoch,
                adapters.extensions().tenancy());
        model.storedTypes()
                .forEach((type, stored) ->
                        repositories.put(type, observed(stored, eventSourcing, databases, provider, rules)));
    }

    HandlerObserver observer() {
        return observer;
    }

    Handlers handlers() {
        return handlers;
    }

    ProjectorCommits projectorCommits() {
        return projectorCommits;
    }

    ErasureEpoch erasureEpoch() {
        return erasureEpoch;
    }

    PayloadReader payloads() {
        return payloads;
    }

    public MessageFactory messages() {
        return messages;
    }

    Broadcast outboxFilled() {
        return outboxFilled;
    }

    public TransactionRunner transactions() {
        return transactions;
    }

    Scheduler scheduler() {
        return scheduler;
    }

    CommandPipeline commands() {
        return commands;
    }

    QueryDispatcher queries() {
        return queries;
    }

    List<ProcessRunner> processManagers() {
        return processManagers;
    }

    EventFilter filterOf(Class<?> handler) {
        return requireNonNull(filters.get(handler));
    }

    @SuppressWarnings("unchecked")
    public <T> ObservedRepository<T> repositoryFor(Class<T> type) {
        return (ObservedRepository<T>)
                requireNonNull(repositories.get(model.storedType(type).type()));
    }

    private void handleInline(Message event) {
        Class<?> type = event.type().type();
        Predicate<Class<?>> wants = handler -> filterOf(handler).acceptsOriginOf(event.metadata());
        // A fact is raised as plain values, and becomes its record by being read.
        handlers.callAll(
                type,
                () -> type.isInstance(event.payload()) ? event.payload() : payloads.payloadOf(read(event)),
                event.metadata(),
                wants);
        processManagers.stream()
                .filter(manager -> manager.handles(type)
                        && wants.test(manager.manager().events().type()))
                .forEach(manager -> manager.onEvent(read(event)));
    }

    private Envelope read(Message event) {
        return payloads.open(event.body(), "");
    }

    private ExternalStreams externalStreams(EventStore store, EngineStorage storage) {
        LoggerFactory.getLogger(WritePath.class)
                .warn(
                        "The event store {} commits apart from the message log. After a crash or a failure between the two commits, an event may be stored there and never delivered, and an aggregate's events may arrive out of order.",
                        store.getClass().getName());
        return new ExternalStreams(
                store,
                storage.log(),
                () -> requireNonNull(transactions().provider().currentWork()));
    }

    private <T> ObservedRepository<T> observed(
            StoredType<T> type,
            EventSourcing eventSourcing,
            Databases databases,
            DefaultProvider provider,
            Rules rules) {
        return new ObservedRepository<>(
                type,
                type.isEventSourced()
                        ? eventSourcing.repositoryFor(type)
                        : stateRepository(type, databases, provider, rules),
                observer.monitor(),
                messages.extensions().tenancy());
    }

    private static <T> DomainRepository<T> stateRepository(
            StoredType<T> type, Databases databases, DefaultProvider provider, Rules rules) {
        return new StoredRepository<>(
                type, databases.storeFor(type, provider).orElseGet(() -> provider.storeFor(type)), provider, rules);
    }
}
