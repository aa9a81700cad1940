package io.protean.internal.runtime;

import io.protean.internal.broker.Broker;
import io.protean.internal.dispatch.HandlerSource;
import jakarta.validation.ValidatorFactory;
import java.time.Clock;
import java.util.function.Supplier;
import tools.jackson.databind.json.JsonMapper;

/**
 * What a domain gets from its surroundings.
 *
 * @param broker is asked only if something is going to use the broker
 */
public record Adapters(
        Storage storage,
        Supplier<Broker> broker,
        HandlerSource handlers,
        ValidatorFactory validators,
        JsonMapper mapper,
        Clock clock) {}
