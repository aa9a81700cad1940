package io.protean.memory;

import io.protean.CommandOptions;
import io.protean.DeadLetters;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.Erasure;
import io.protean.ErasureHook;
import io.protean.History;
import io.protean.MessageInterceptor;
import io.protean.MetadataEnricher;
import io.protean.Projections;
import io.protean.Subscriptions;
import io.protean.annotation.Handle;
import io.protean.annotation.UseCase;
import io.protean.internal.handling.Gateways;
import io.protean.internal.memory.InMemory;
import io.protean.internal.memory.MemoryStorage;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.ElementKind;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.model.message.Message;
import io.protean.internal.persistence.provider.DatabaseSetup;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.reflect.Reflection;
import io.protean.spi.DatabaseModel;
import io.protean.spi.EventStore;
import io.protean.spi.ProviderFactory;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * A domain that needs neither Spring nor a server, for scripts and unit tests. It behaves as the database does, with
 * isolated copies, rollback and version checks, but enforces no unique constraint other than the id, and keeps nothing.
 */
public final class MemoryDomain implements Domain {

    private static final Duration IDLE_POLL = Duration.ofMillis(2);

    private final DomainModel model;
    private final MemoryStorage storage;
    private final DomainRuntime runtime;

    private final AtomicBoolean closed = new AtomicBoolean();

    private MemoryDomain(InMemory parts) {
        this.model = parts.model();
        this.storage = parts.storage();
        this.runtime = parts.runtime();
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

    /** Pauses and resumes the subscriptions, and shows what they hold. */
    public Subscriptions subscriptions() {
        return runtime.engine().registry();
    }

    public History history() {
        return runtime.history();
    }

    public Erasure erasure() {
        return runtime.erasure();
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
        while (!runtime.engine().isIdle()) {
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
    public <R extends DomainRepository<?>> R repository(Class<R> ownInterface) {
        return runtime.repository(ownInterface);
    }

    @Override
    public <R> R inUnitOfWork(Supplier<R> work) {
        return runtime.inUnitOfWork(work);
    }

    @Override
    public String toIr() {
        return runtime.toIr();
    }

    /** Gives the events that are still on their way up to ten seconds, and then ends the domain's threads. */
    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            if (!awaitIdle(InMemory.SHUTDOWN_TIMEOUT)) {
                LoggerFactory.getLogger(MemoryDomain.class).warn("Closing with events that have not been handled");
            }
            runtime.close();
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
        private final Map<String, Map<String, String>> databases = new LinkedHashMap<>();
        private final List<ProviderFactory> providers = new ArrayList<>();
        private final List<DatabaseModel<?>> models = new ArrayList<>();
        private final List<MetadataEnricher> enrichers = new ArrayList<>();
        private final List<MessageInterceptor> interceptors = new ArrayList<>();
        private final List<ErasureHook> erasureHooks = new ArrayList<>();
        private @Nullable EventStore eventStore;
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

        /** Adds an interceptor, inside those that were added before. */
        public Builder interceptor(MessageInterceptor interceptor) {
            interceptors.add(interceptor);
            return this;
        }

        /** Adds an enricher, which runs after those that were added before. */
        public Builder enricher(MetadataEnricher enricher) {
            enrichers.add(enricher);
            return this;
        }

        /** Adds a hook, which runs after those that were added before. */
        public Builder erasureHook(ErasureHook hook) {
            erasureHooks.add(hook);
            return this;
        }

        /** Puts a provider behind a database's name, as {@code protean.databases} does. All other names stay in memory. */
        public Builder database(String name, ProviderFactory provider, Map<String, String> settings) {
            Map<String, String> section = new HashMap<>(settings);
            section.put("provider", provider.name());
            databases.put(name, section);
            providers.add(provider);
            return this;
        }

        /** Adds the model of a type that one of the providers stores. */
        public Builder model(DatabaseModel<?> model) {
            models.add(model);
            return this;
        }

        /** Loads event-sourced aggregates from this store. */
        public Builder eventStore(EventStore store) {
            eventStore = store;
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
            all.forEach(type -> checkUsableWithoutSpring(type, problems));
            DatabaseSetup setup =
                    new DatabaseSetup(Map.copyOf(databases), List.copyOf(providers), List.copyOf(models), true, true);
            InMemory parts = InMemory.create(
                    name,
                    all,
                    new InMemory.Options(
                            synchronousEvents,
                            Clock.systemUTC(),
                            setup,
                            eventStore,
                            Extensions.of(List.copyOf(enrichers), List.copyOf(interceptors)),
                            List.copyOf(erasureHooks)),
                    problems);
            MemoryDomain domain = new MemoryDomain(parts);
            handlers.forEach((type, factory) -> parts.handlers().put(type, factory.apply(domain)));
            domain.runtime.bindHandlers();
            domain.runtime.engine().relay().start();
            domain.runtime.engine().liveUpdates().start();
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
