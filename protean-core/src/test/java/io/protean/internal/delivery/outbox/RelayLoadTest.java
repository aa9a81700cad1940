package io.protean.internal.delivery.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class RelayLoadTest {

    private static final Duration STEP = Duration.ofMillis(1);

    private final RelayLoad load = new RelayLoad();
    private Instant now = Instant.parse("2026-01-01T00:00:00Z");

    @Test
    void batchesGrowOnlyWhileAStepForEachEventWouldNotKeepUp() {
        assertThat(restAfterTwoSeconds(500, STEP)).isZero();
        assertThat(restAfterTwoSeconds(1400, STEP)).isStrictlyBetween(Duration.ZERO, RelayLoad.LONGEST_REST);
        assertThat(restAfterTwoSeconds(3000, STEP)).isEqualTo(RelayLoad.LONGEST_REST);
        assertThat(restAfterTwoSeconds(3000, STEP.dividedBy(5))).isZero();
    }

    @Test
    void oneSlowStepWithAllThatGatheredMeanwhileCausesNoRest() {
        restAfterTwoSeconds(500, STEP);
        now = now.plusMillis(100);

        assertThat(load.restAfter(50, Duration.ofMillis(100), now)).isZero();
    }

    /** Each batch takes what has arrived since the last, and waits for one event at least. */
    private Duration restAfterTwoSeconds(int eventsPerSecond, Duration step) {
        long gap = 1_000_000_000L / eventsPerSecond;
        Duration rest = Duration.ZERO;
        for (Instant end = now.plusSeconds(2); now.isBefore(end); ) {
            long events = (rest.plus(step).toNanos() + gap - 1) / gap;
            now = now.plusNanos(events * gap);
            rest = load.restAfter(events, step, now);
        }
        return rest;
    }
}
