package io.protean.internal.delivery.outbox;

import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.TimeUnit;

/**
 * How long the relay rests so that its batches grow. The load is the share of its time that the relay would need to give each
 * event a step of its own, so the rule holds on a machine of any speed. Both its factors are smoothed: one burst or one slow
 * step must not delay the events that follow.
 */
final class RelayLoad {

    static final Duration LONGEST_REST = Duration.ofMillis(20);

    private static final double MEMORY_NANOS = (double) Duration.ofMillis(250).toNanos();
    private static final int STEPS_OF_REST_AT_DOUBLE_LOAD = 20;
    private static final int STEPS_IN_AVERAGE = 16;

    private double recentEvents;
    private double usualStepNanos = (double) Duration.ofMillis(1).toNanos();
    private Instant lastBatch = Instant.EPOCH;

    /** Notes a batch and the time that it took, and returns the rest that follows. */
    Duration restAfter(long events, Duration step, Instant now) {
        if (events == 0) {
            return Duration.ZERO;
        }
        Duration since = Duration.between(lastBatch, now).abs();
        lastBatch = now;
        recentEvents = events + recentEvents * Math.exp(-(double) TimeUnit.NANOSECONDS.convert(since) / MEMORY_NANOS);
        usualStepNanos +=
                (Math.min((double) step.toNanos() + 1, 2 * usualStepNanos) - usualStepNanos) / STEPS_IN_AVERAGE;

        double load = recentEvents * usualStepNanos / MEMORY_NANOS;
        double rest = STEPS_OF_REST_AT_DOUBLE_LOAD * usualStepNanos * Math.max(0, load - 1);
        return Duration.ofNanos((long) Math.min(rest, (double) LONGEST_REST.toNanos()));
    }
}
