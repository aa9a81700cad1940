package io.protean.internal.outbox;

import java.time.Duration;
import java.time.Instant;

/**
 * Decides how much the relay takes at once, and when it waits.
 *
 * <p>A batch costs about as much on its way to the handler whether it holds one event or fifty, so under load a short pause
 * saves most of the work. A trickle is never delayed. A backfill goes in small portions while there is production, which would
 * otherwise wait behind a full batch in the database and again in the broker.
 */
final class Pace {
    static final Duration PAUSE = Duration.ofMillis(20);
    static final Duration BETWEEN_PORTIONS = Duration.ofMillis(10);
    static final int PORTION = 20;

    /** Fewer may have met by chance. */
    private static final int FEWEST_EVENTS = 3;

    /** Events count as load if they come closer together than this: more than 500 a second. */
    private static final Duration LONGEST_GAP = Duration.ofMillis(2);

    /** How long after a production event the next is expected. */
    private static final Duration EXPECTATION = Duration.ofSeconds(1);

    private final int fullBatch;
    private Instant lastBatch = Instant.EPOCH;
    private Instant lastProduction = Instant.EPOCH;
    private int limit;

    enum Next {
        AT_ONCE,
        AFTER_A_PAUSE,
        NEXT_PORTION,
        WHEN_SIGNALLED
    }

    Pace(int fullBatch) {
        this.fullBatch = fullBatch;
        this.limit = fullBatch;
    }

    /** The most events in the next batch. */
    int limit() {
        return limit;
    }

    Next after(long production, long backfill, Instant now) {
        Duration gathering = Duration.between(lastBatch, now).abs();
        boolean full = production + backfill >= limit;
        lastBatch = now;
        if (production > 0) {
            lastProduction = now;
        }
        boolean inPortions = full
                && backfill > 0
                && Duration.between(lastProduction, now).abs().compareTo(EXPECTATION) < 0;
        limit = inPortions ? Math.min(PORTION, fullBatch) : fullBatch;
        if (full) {
            return inPortions ? Next.NEXT_PORTION : Next.AT_ONCE;
        }
        boolean load = production >= FEWEST_EVENTS && gathering.compareTo(LONGEST_GAP.multipliedBy(production)) < 0;
        return load ? Next.AFTER_A_PAUSE : Next.WHEN_SIGNALLED;
    }
}
