package io.protean.internal.runtime;

import static java.util.Objects.requireNonNull;

import io.protean.DomainRepository;
import io.protean.internal.dispatch.CommandProcessor;
import io.protean.internal.dispatch.Handlers;
import io.protean.internal.dispatch.QueryDispatcher;
import io.protean.internal.dispatch.Scheduler;
import io.protean.internal.eventsourcing.EventSourcing;
import io.protean.internal.idempotency.Idempotency;
import io.protean.internal.loop.Broadcast;
import io.protean.internal.message.Envelope;
import io.protean.internal.message.Message;
import io.protean.internal.message.MessageFactory;
import io.protean.internal.message.MessageWriter;
import io.protean.internal.message.PayloadReader;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.StoredType;
import io.protean.internal.process.ProcessRunner;
import io.protean.internal.process.ProcessServices;
import io.protean.internal.repository.StoreProvider;
import io.protean.internal.repository.StoredRepository;
import io.protean.internal.validation.Rules;
import io.protean.internal.work.UnitsOfWork;
import io.protean.internal.work.WorkServices;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.json.JsonMapper;

/** Wires the foreground half of a domain: all that runs in a caller's thread, or in a handler's transaction. */
final class WritePath {
    private final DomainModel model;
    private final Handlers handlers;
    private final PayloadReader payloads;
    private final Broadcast outboxFilled = new Broadcast();
    private final UnitsOfWork unitsOfWork;
    private final CommandProcessor commands;
    private final QueryDispatcher queries;
    private final List<ProcessRunner> processManagers = new ArrayList<>();
    private final Map<Class<?>, DomainRepository<?>> repositories = new HashMap<>();

    WritePath(DomainModel model, DomainSettings settings, Adapters adapters) {
        Storage storage = adapters.storage();
        JsonMapper mapper = adapters.mapper();
        this.model = model;
        this.handlers = new Handlers(model, adapters.handlers());
        this.payloads = new PayloadReader(model, mapper, handlers::upcast);
        Rules rules = new Rules(adapters.validators(), model);
        MessageFactory messages = new MessageFactory(
                model,
                rules,
                new MessageWriter(mapper, settings.maxMessageSize()),
                settings.routes(),
                adapters.clock());
        StoreProvider provider = storage.open(new WorkServices(
                model,
                rules,
                messages,
                storage.log(),
                settings.inlineEvents() ? this::handleInline : null,
                outboxFilled::raise));
        this.unitsOfWork = new UnitsOfWork(provider, settings.versionRetry());

        Scheduler scheduler = new Scheduler(storage.schedule(), adapters.clock());
        Idempotency idempotency = new Idempotency(storage.idempotencyKeys(), settings.idempotencyRetention(), mapper);
        this.commands = new CommandProcessor(
                model, messages, payloads, handlers, unitsOfWork, idempotency, scheduler, settings.storeCommands());
        this.queries = new QueryDispatcher(model, rules, handlers, provider);

        ProcessServices processes =
                new ProcessServices(storage.processes(), unitsOfWork, handlers, messages, payloads, scheduler, mapper);
        model.processManagers()
                .forEach(
                        manager -> processManagers.add(new ProcessRunner(manager, processes, settings.inlineEvents())));

        EventSourcing eventSourcing = new EventSourcing(
                model, provider, rules, storage.eventStreams(), payloads, mapper, settings.snapshotThreshold());
        model.storedTypes()
                .forEach((type, stored) -> repositories.put(
                        type,
                        stored.isEventSourced()
                                ? eventSourcing.repositoryFor(stored)
                                : stateRepository(stored, provider, rules)));
    }

    Handlers handlers() {
        return handlers;
    }

    PayloadReader payloads() {
        return payloads;
    }

    Broadcast outboxFilled() {
        return outboxFilled;
    }

    UnitsOfWork unitsOfWork() {
        return unitsOfWork;
    }

    CommandProcessor commands() {
        return commands;
    }

    QueryDispatcher queries() {
        return queries;
    }

    List<ProcessRunner> processManagers() {
        return processManagers;
    }

    @SuppressWarnings("unchecked")
    <T> DomainRepository<T> repositoryFor(Class<T> type) {
        return (DomainRepository<T>)
                requireNonNull(repositories.get(model.storedType(type).type()));
    }

    private void handleInline(Message event) {
        Class<?> type = event.type().type();
        // A fact is raised as plain values, and becomes its record by being read.
        handlers.callAll(
                type,
                () -> type.isInstance(event.payload()) ? event.payload() : payloads.payloadOf(read(event)),
                event.metadata());
        processManagers.stream()
                .filter(manager -> manager.handles(type))
                .forEach(manager -> manager.onEvent(read(event)));
    }

    private Envelope read(Message event) {
        return payloads.open(event.body(), "");
    }

    private static <T> DomainRepository<T> stateRepository(StoredType<T> type, StoreProvider provider, Rules rules) {
        return new StoredRepository<>(type, provider.storeFor(type), provider, rules);
    }
}
