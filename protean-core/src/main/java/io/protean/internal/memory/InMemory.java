package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.ErasureHook;
import io.protean.internal.delivery.EngineSettings;
import io.protean.internal.delivery.broker.NamedBroker;
import io.protean.internal.delivery.deadletter.DlqSettings;
import io.protean.internal.delivery.outbox.OutboxSettings;
import io.protean.internal.delivery.process.ProcessStore;
import io.protean.internal.delivery.retention.LogRetention;
import io.protean.internal.erasure.marks.MarkCheck;
import io.protean.internal.handling.HandlerSource;
import io.protean.internal.handling.idempotency.Idempotency;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.model.message.ReadBackCheck;
import io.protean.internal.model.message.Routes;
import io.protean.internal.model.options.OptionResolver;
import io.protean.internal.model.options.ServerOptions;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.observation.Monitor;
import io.protean.internal.persistence.eventsourcing.EventSourcing;
import io.protean.internal.persistence.provider.DatabaseSetup;
import io.protean.internal.persistence.unitofwork.VersionRetry;
import io.protean.internal.runtime.Adapters;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.DomainSettings;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.spi.EventStore;
import jakarta.validation.Validation;
import jakarta.validation.ValidatorFactory;
import java.time.Clock;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/**
 * A domain on memory adapters, with default settings and nothing started.
 *
 * @param handlers takes the instance of each handler class, before the first message
 */
public record InMemory(
        DomainModel model, MemoryStorage storage, DomainRuntime runtime, Map<Class<?>, Object> handlers) {
    public static final Duration SHUTDOWN_TIMEOUT = Duration.ofSeconds(10);

    private static final Duration SLOW_HANDLER = Duration.ofMillis(500);
    private static final Duration STALL_THRESHOLD = Duration.ofMinutes(1);

    /** What differs between the domains in memory. */
    public record Options(
            boolean synchronousEvents,
            Clock clock,
            DatabaseSetup databases,
            @Nullable EventStore eventStore,
            Extensions extensions,
            List<ErasureHook> erasureHooks) {}

    /** Fails with the given problems and all of its own. */
    public static InMemory create(String name, Collection<Class<?>> elements, Options options, Problems problems) {
        DomainModel model = DomainModel.read(name, elements, problems);
        Map<String, SubscriptionSettings> subscriptions = OptionResolver.resolve(model, ServerOptions.none(), problems);
        problems.throwIfAny();
        DomainSettings settings = settings(options.synchronousEvents(), subscriptions);
        ApplicationClock applicationClock = new ApplicationClock(options::clock);
        MemoryStorage storage = new MemoryStorage(options.clock(), applicationClock);
        Map<Class<?>, Object> handlers = new ConcurrentHashMap<>();
        Adapters adapters = new Adapters(
                storage,
                options.databases(),
                options.eventStore(),
                broker -> new NamedBroker(broker, new MemoryBroker(options.clock()), null),
                broker -> Optional.empty(),
                (handler, method) -> new HandlerSource.Target(requireNonNull(handlers.get(handler)), method),
                List::of,
                options::erasureHooks,
                validators(),
                MessageMappers.standard(),
                Monitor.NONE,
                options.clock(),
                applicationClock,
                options.extensions());
        ReadBackCheck.run(model, adapters.mapper());
        MarkCheck.run(model, adapters.mapper(), options.eventStore() != null);
        return new InMemory(model, storage, new DomainRuntime(model, settings, adapters), handlers);
    }

    /** The defaults of the properties, which the core cannot read. */
    public static DomainSettings settings(boolean synchronousEvents, Map<String, SubscriptionSettings> subscriptions) {
        return new DomainSettings(
                new Routes(!synchronousEvents, null, List.of()),
                true,
                LogRetention.FOR_EVER,
                DomainSettings.DEFAULT_MAX_MESSAGE_SIZE,
                VersionRetry.DEFAULTS,
                Idempotency.DEFAULT_RETENTION,
                ProcessStore.DEFAULT_RETENTION,
                EventSourcing.DEFAULT_SNAPSHOT_THRESHOLD,
                0, // A log in memory needs no cache in front of it.
                OutboxSettings.DEFAULTS,
                EngineSettings.IN_MEMORY,
                DlqSettings.DEFAULTS,
                subscriptions,
                SHUTDOWN_TIMEOUT,
                SLOW_HANDLER,
                Level.ERROR,
                STALL_THRESHOLD);
    }

    /** One factory serves them all: it holds nothing but what it has learnt about classes, which takes it long. */
    public static ValidatorFactory validators() {
        return Shared.VALIDATORS;
    }

    private static final class Shared {
        static final ValidatorFactory VALIDATORS = Validation.buildDefaultValidatorFactory();
    }
}
