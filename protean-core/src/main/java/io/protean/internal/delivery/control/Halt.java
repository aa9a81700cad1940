package io.protean.internal.delivery.control;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Why a subscription stands still on purpose, if it does.
 *
 * @param pausedAt null unless an operator has paused it
 * @param breaker null unless its circuit breaker is open
 */
public record Halt(@Nullable Instant pausedAt, @Nullable OpenBreaker breaker) {

    public static final Halt NONE = new Halt(null, null);

    /** The cause is the first line of the failure that opened it. */
    public record OpenBreaker(Instant openedAt, Instant nextProbe, String cause) {}
}
