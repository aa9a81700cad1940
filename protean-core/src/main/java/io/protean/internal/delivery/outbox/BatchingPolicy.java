package io.protean.internal.delivery.outbox;

import io.protean.internal.model.message.Routes;
import java.time.Duration;
import java.time.Instant;

/**
 * Decides how much the relay takes at once, and when it looks again.
 *
 * <p>While there is production, a backfill goes in portions with a rest between them, so that most production events travel
 * alone and find the servers free.
 */
final class BatchingPolicy {
    static final Duration BETWEEN_PORTIONS = Duration.ofMillis(50);
    static final int PORTION = 50;

    private final int fullBatch;
    private Instant lastProduction = Instant.EPOCH;
    private Instant lastBackfill = Instant.EPOCH;
    private boolean backfillHeldBack;

    enum Next {
        AT_ONCE,
        NEXT_PORTION,
        WHEN_SIGNALLED
    }

    BatchingPolicy(int fullBatch) {
        this.fullBatch = fullBatch;
    }

    /** Returns the most backfill events in the batch that is about to be taken. */
    int backfillLimit(Instant now) {
        if (!isWithin(Routes.Lanes.PRODUCTION_EXPECTED, lastProduction, now)) {
            backfillHeldBack = false;
            return fullBatch;
        }
        backfillHeldBack = isWithin(BETWEEN_PORTIONS, lastBackfill, now);
        return backfillHeldBack ? 0 : PORTION;
    }

    Next after(long production, long backfill, Instant now) {
        if (production > 0) {
            lastProduction = now;
        }
        if (backfill > 0) {
            lastBackfill = now;
        }
        if (production + backfill >= fullBatch) {
            return Next.AT_ONCE;
        }
        return backfillHeldBack || backfill >= PORTION ? Next.NEXT_PORTION : Next.WHEN_SIGNALLED;
    }

    /** A clock that was set back must not hold anything up for long. */
    private static boolean isWithin(Duration span, Instant then, Instant now) {
        return Duration.between(then, now).abs().compareTo(span) < 0;
    }
}
