package io.protean.spring.internal.properties;

import io.protean.StartFrom;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The options that every level of {@code protean.server} has. */
interface CommonOptions {

    @Nullable
    StartFrom startFrom();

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
