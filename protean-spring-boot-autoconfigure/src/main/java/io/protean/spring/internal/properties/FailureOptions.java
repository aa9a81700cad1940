package io.protean.spring.internal.properties;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The options about failing handlers, which every level of {@code protean.server} has. */
interface FailureOptions {

    @Nullable
    Boolean holdAggregate();

    @Nullable
    Double retryMultiplier();

    @Nullable
    Duration maxRetryDelay();

    @Nullable
    Integer circuitBreakerThreshold();

    @Nullable
    Duration circuitBreakerReset();

    @Nullable
    Duration handlerTimeout();
}
