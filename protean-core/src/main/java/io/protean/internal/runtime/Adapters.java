package io.protean.internal.runtime;

import io.protean.DlqAlertListener;
import io.protean.ErasureHook;
import io.protean.internal.delivery.broker.NamedBroker;
import io.protean.internal.delivery.topic.NamedTransport;
import io.protean.internal.handling.HandlerSource;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.observation.Monitor;
import io.protean.internal.persistence.provider.DatabaseSetup;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.spi.EventStore;
import jakarta.validation.ValidatorFactory;
import java.time.Clock;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/**
 * What a domain gets from its surroundings.
 *
 * @param brokers is asked, by name, only for a broker that something is going to use
 * @param transports is asked first, and answers for a broker that has topics
 * @param eventStore null if event-sourced aggregates are loaded from the log
 * @param alertListeners is asked when the maintenance starts, since a listener may depend on the domain
 * @param erasureHooks is asked no sooner than the engine starts, for the same reason
 */
public record Adapters(
        EngineStorage storage,
        DatabaseSetup databases,
        @Nullable EventStore eventStore,
        Function<String, NamedBroker> brokers,
        Function<String, Optional<NamedTransport>> transports,
        HandlerSource handlers,
        Supplier<List<DlqAlertListener>> alertListeners,
        Supplier<List<ErasureHook>> erasureHooks,
        ValidatorFactory validators,
        JsonMapper mapper,
        Monitor monitor,
        Clock clock,
        ApplicationClock applicationClock,
        Extensions extensions) {}
