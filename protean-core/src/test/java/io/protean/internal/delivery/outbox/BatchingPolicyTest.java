package io.protean.internal.delivery.outbox;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.delivery.outbox.BatchingPolicy.Next;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class BatchingPolicyTest {
    private final BatchingPolicy batching = new BatchingPolicy(500);
    private Instant now = Instant.parse("2026-01-01T00:00:00Z");

    @Test
    void looksAgainAtOnceOnlyAfterAFullBatch() {
        assertThat(batch(499, 0, 1000)).isEqualTo(Next.WHEN_SIGNALLED);
        assertThat(batch(500, 0, 22)).isEqualTo(Next.AT_ONCE);
    }

    @Test
    void aBackfillGoesInPortionsOnlyWhileThereIsProduction() {
        assertThat(batch(0, 500, 10)).isEqualTo(Next.AT_ONCE);
        assertThat(batch(1, 499, 10)).isEqualTo(Next.AT_ONCE);

        assertThat(limitAfter(1)).isZero();
        assertThat(batch(1, 0, 0)).isEqualTo(Next.NEXT_PORTION);
        assertThat(limitAfter(BatchingPolicy.BETWEEN_PORTIONS.toMillis())).isEqualTo(BatchingPolicy.PORTION);
        assertThat(batch(0, BatchingPolicy.PORTION, 0)).isEqualTo(Next.NEXT_PORTION);

        assertThat(limitAfter(1000)).isEqualTo(500);
    }

    @Test
    void stopsLookingForPortionsWhenTheBackfillHasRunOut() {
        batch(1, 499, 10);

        assertThat(batch(1, 7, BatchingPolicy.BETWEEN_PORTIONS.toMillis())).isEqualTo(Next.WHEN_SIGNALLED);
    }

    @Test
    void productionIsNotLimitedByThePortions() {
        batch(1, 499, 10);

        assertThat(batch(500, 0, 10)).isEqualTo(Next.AT_ONCE);
    }

    private int limitAfter(long millis) {
        now = now.plusMillis(millis);
        return batching.backfillLimit(now);
    }

    private Next batch(int production, int backfill, long afterMillis) {
        assertThat(limitAfter(afterMillis)).isGreaterThanOrEqualTo(backfill);
        return batching.after(production, backfill, now);
    }
}
