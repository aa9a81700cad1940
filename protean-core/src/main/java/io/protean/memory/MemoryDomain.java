package io.protean.memory;

import static java.util.Objects.requireNonNull;

import io.protean.CommandOptions;
import io.protean.DeadLetters;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.History;
import io.protean.Projections;
import io.protean.annotation.Handle;
import io.protean.annotation.UseCase;
import io.protean.internal.broker.NamedBroker;
import io.protean.internal.deadletter.DlqSettings;
import io.protean.internal.dispatch.Gateways;
import io.protean.internal.dispatch.HandlerSource;
import io.protean.internal.eventsourcing.EventSourcing;
import io.protean.internal.idempotency.Idempotency;
import io.protean.internal.loop.Deadline;
import io.protean.internal.memory.MemoryBroker;
import io.protean.internal.memory.MemoryStorage;
import io.protean.internal.message.Message;
import io.protean.internal.message.MessageMappers;
import io.protean.internal.message.Routes;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.ElementKind;
import io.protean.internal.model.Problems;
import io.protean.internal.options.OptionResolver;
import io.protean.internal.options.ServerOptions;
import io.protean.internal.options.SubscriptionSettings;
import io.protean.internal.outbox.OutboxSettings;
import io.protean.internal.process.ProcessStore;
import io.protean.internal.reflect.Reflection;
import io.protean.internal.runtime.Adapters;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.DomainSettings;
import io.protean.internal.subscription.EngineSettings;
import io.protean.internal.work.VersionRetry;
import jakarta.validation.Validation;
import jakarta.validation.ValidatorFactory;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/**
 * A domain that needs neither Spring nor a server, for scripts and unit tests. It behaves as the database does, with
 * isolated copies, rollback and version checks, but enforces no unique constraint other than the id, and keeps nothing.
 */
public final class MemoryDomain implements Domain {

    private static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(10);
    private static final Duration IDLE_POLL = Duration.ofMillis(2);

    private final DomainModel model;
    private final MemoryStorage storage;
    private final DomainRuntime runtime;
    private final ValidatorFactory validators = Validation.buildDefaultValidatorFactory();
    private final Map<Class<?>, Object> handlers = new ConcurrentHashMap<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    private MemoryDomain(Builder builder, DomainModel model, Map<String, SubscriptionSettings> subscriptions) {
        this.model = model;
        this.storage = new MemoryStorage(builder.clock);
        DomainSettings settings = new DomainSettings(
                new Routes(!builder.synchronousEvents, null, List.of()),
                true,
                DomainSettings.DEFAULT_MAX_MESSAGE_SIZE,
                VersionRetry.DEFAULTS,
                Idempotency.DEFAULT_RETENTION,
                ProcessStore.DEFAULT_RETENTION,
                EventSourcing.DEFAULT_SNAPSHOT_THRESHOLD,
                OutboxSettings.DEFAULTS,
                EngineSettings.IN_MEMORY,
                DlqSettings.DEFAULTS,
                subscriptions,
                SHUTDOWN_TIMEOUT);
        Adapters adapters = new Adapters(
                storage,
                name -> new NamedBroker(name, new MemoryBroker(builder.clock), null),
                (handler, method) -> new HandlerSource.Target(requireNonNull(handlers.get(handler)), method),
                List::of,
                validators,
                MessageMappers.create(mapper -> {}),
                builder.clock);
        this.runtime = new DomainRuntime(model, settings, adapters);
    }

    /** Starts to describe a domain. The name becomes part of its stream names and type strings. */
    public static Builder named(String name) {
        return new Builder(name);
    }

    /** Implements a {@code @CommandGateway} interface, after checking it against the handlers. */
    public <G> G gateway(Class<G> type) {
        model.checkGateway(type);
        return Gateways.implement(type, this);
    }

    /** Returns the events that handlers have given up on. */
    public DeadLetters deadLetters() {
        return runtime.engine().deadLetters();
    }

    public History history() {
        return runtime.history();
    }

    public Projections projections() {
        return runtime.projections();
    }

    /**
     * Waits until every committed event, and every command and timeout that is due, has been handled or has used up its
     * retries.
     *
     * @return false if the time ran out first
     */
    public boolean awaitIdle(Duration timeout) {
        Deadline deadline = Deadline.in(timeout);
        while (!storage.isIdle()) {
            if (deadline.hasPassed() || Thread.currentThread().isInterrupted()) {
                return false;
            }
            LockSupport.parkNanos(IDLE_POLL.toNanos());
        }
        return true;
    }

    @Override
    @SuppressWarnings("TypeParameterUnusedInFormals")
    public <R> R process(Object command, CommandOptions options) {
        return runtime.process(command, options);
    }

    @Override
    @SuppressWarnings("TypeParameterUnusedInFormals")
    public <R> R dispatch(Object query) {
        return runtime.dispatch(query);
    }

    @Override
    public <T> DomainRepository<T> repositoryFor(Class<T> type) {
        return runtime.repositoryFor(type);
    }

    @Override
    public <R> R inUnitOfWork(Supplier<R> work) {
        return runtime.inUnitOfWork(work);
    }

    /** Gives the events that are still on their way up to ten seconds, and then ends the domain's threads. */
    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            if (!awaitIdle(SHUTDOWN_TIMEOUT)) {
                LoggerFactory.getLogger(MemoryDomain.class).warn("Closing with events that have not been handled");
            }
            runtime.close();
            validators.close();
        }
    }

    /** Everything that has committed, for this package's tests. */
    List<Message> log() {
        return storage.messages();
    }

    /** Collects the elements of a domain. Messages and aggregates that a handler mentions are found through it. */
    public static final class Builder {

        private final String name;
        private final List<Class<?>> elements = new ArrayList<>();
        private final Map<Class<?>, Function<Domain, ?>> handlers = new LinkedHashMap<>();
        private final Clock clock = Clock.systemUTC();
        private boolean synchronousEvents;

        private Builder(String name) {
            this.name = name;
        }

        /** Adds aggregates, projections, commands and events. */
        public Builder register(Class<?>... types) {
            elements.addAll(List.of(types));
            return this;
        }

        /** Adds a handler, a projector, a process manager or an upcaster, with the way to create it. */
        public <H> Builder handler(Class<H> type, Function<Domain, H> factory) {
            handlers.put(type, factory);
            return this;
        }

        /** Runs event handlers inside the transaction that raised the event, as {@code protean.event-processing=sync}. */
        public Builder synchronousEvents() {
            synchronousEvents = true;
            return this;
        }

        /**
         * Checks the wiring, creates the handlers and starts to deliver events.
         *
         * @throws io.protean.exception.ConfigurationException with every mistake that was found
         */
        public MemoryDomain build() {
            Problems problems = new Problems();
            List<Class<?>> all =
                    Stream.concat(elements.stream(), handlers.keySet().stream()).toList();
            DomainModel model = DomainModel.read(name, all, problems);
            all.forEach(type -> checkUsableWithoutSpring(type, problems));
            Map<String, SubscriptionSettings> subscriptions =
                    OptionResolver.resolve(model, ServerOptions.none(), problems);
            problems.throwIfAny();

            MemoryDomain domain = new MemoryDomain(this, model, subscriptions);
            handlers.forEach((type, factory) -> domain.handlers.put(type, factory.apply(domain)));
            domain.runtime.bindHandlers();
            domain.runtime.engine().relay().start();
            domain.runtime.engine().subscriptions().start();
            return domain;
        }

        private void checkUsableWithoutSpring(Class<?> type, Problems problems) {
            if (!Reflection.annotatedMethods(type, UseCase.class).isEmpty()) {
                problems.add(
                        "The @UseCase methods of " + type.getName() + " need Spring's proxies",
                        "Create the service yourself, and call it inside domain.inUnitOfWork(...)");
            }
            if (ElementKind.SUBSCRIBER.matches(type)) {
                problems.add(
                        "No other service can reach the subscriber " + type.getName() + " in memory",
                        "Call its method yourself");
            }
            if ((ElementKind.UPCASTER.matches(type)
                            || !Reflection.annotatedMethods(type, Handle.class).isEmpty())
                    && !handlers.containsKey(type)) {
                problems.add(type.getName() + " is a handler with no instance", "Add it with handler(type, factory)");
            }
        }
    }
}
