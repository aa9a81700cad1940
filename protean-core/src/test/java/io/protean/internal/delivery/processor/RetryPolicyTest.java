package io.protean.internal.delivery.processor;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.exception.ExpectedVersionException;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.Diagnostics;
import io.protean.internal.delivery.inbox.FailureKind;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RetryPolicyTest {

    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");
    private static final int WITHOUT_END = 1000;

    private final RetryPolicy policy =
            new RetryPolicy(2, new RetryDelay(Duration.ofSeconds(1), 1, Duration.ofMinutes(5)), null);
    private final FailureClassifier classifier = new FailureClassifier(List.of(), Diagnostics.NONE);
    private Instant now = START;

    @ParameterizedTest
    @CsvSource({
        "FATAL, 0",
        "MESSAGE, 0",
        "TIMEOUT, 3",
        "CONFLICT, 20",
        "INTERRUPTION, 20",
        "LOCK_WAIT, 1000",
        "OUTAGE, 1000"
    })
    void eachKindOfFailureGetsItsNumberOfFreeRetries(FailureKind kind, int expected) {
        assertThat(freeRetries(() -> kind)).isEqualTo(expected);
    }

    @Test
    void aConflictThatNeverPassesIsRetriedForUnderAMinute() {
        freeRetries(() -> FailureKind.CONFLICT);

        assertThat(Duration.between(START, now)).isBetween(Duration.ofSeconds(30), Duration.ofSeconds(50));
    }

    @Test
    void aConflictThatOthersKeepGettingPastIsContention() {
        assertThat(freeRetries(() -> conflictAfterOthersPassed("Order 1"))).isEqualTo(WITHOUT_END);
    }

    @Test
    void contentionElsewhereOrLongAgoExcusesNothing() {
        classifier.succeededAfter("Order 1", now.minusSeconds(10));

        assertThat(freeRetries(() -> conflictAfterOthersPassed("Order 2"))).isEqualTo(20);
    }

    @Test
    void failuresThatCountWaitTheRetryDelayUntilTheyAreUsedUp() {
        RetryPolicy.Decision first = policy.decide(Attempts.NONE, FailureKind.MESSAGE, "bad", START, 1);
        RetryPolicy.Decision second = policy.decide(first.attempts(), FailureKind.MESSAGE, "bad", START, 1);
        RetryPolicy.Decision third = policy.decide(second.attempts(), FailureKind.MESSAGE, "bad", START, 1);

        assertThat(second)
                .isEqualTo(
                        new RetryPolicy.Decision(new Attempts(2, Attempts.State.WAITING, "bad"), START.plusSeconds(1)));
        assertThat(third).isEqualTo(new RetryPolicy.Decision(new Attempts(3, Attempts.State.EXHAUSTED, "bad"), START));
    }

    private FailureKind conflictAfterOthersPassed(String conflict) {
        classifier.succeededAfter(conflict, now);
        return classifier.classify(new ExpectedVersionException("lost"), FailureKind.Origin.COMMIT, "Order 1", now);
    }

    private int freeRetries(Supplier<FailureKind> failure) {
        Attempts attempts = Attempts.NONE;
        for (int granted = 0; granted < WITHOUT_END; granted++) {
            RetryPolicy.Decision decision = policy.decide(attempts, failure.get(), "Order 1", now, 0.5);
            attempts = decision.attempts();
            if (attempts.count() > 0) {
                return granted;
            }
            now = decision.due();
        }
        return WITHOUT_END;
    }
}
