package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.FailureKind;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.SubscriptionSettings;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * Decides what a failed attempt costs its message, and when the next one is due. It is a pure function.
 *
 * <p>An outage or a lock is retried for as long as it takes. A failure that may be the message's own fault gets an allowance of
 * free retries, about 40 seconds in all. Any other failure, and one past the allowance, uses up one of {@code max-retries}.
 *
 * @param recoveryInterval null unless retries are made in passes
 */
record RetryPolicy(
        int maxRetries, RetryDelay retryDelay, @Nullable Duration recoveryInterval) {

    private static final int ALLOWANCE = 20;

    /** Each timeout has kept a worker for long. */
    private static final int COST_OF_A_TIMEOUT = 6;

    private static final Duration DURING_AN_OUTAGE = Duration.ofMillis(200);
    private static final long FIRST_DELAY_MILLIS = 50;
    private static final long LONGEST_DELAY_MILLIS = 2000;

    record Decision(Attempts attempts, Instant due) {}

    static RetryPolicy of(SubscriptionSettings settings) {
        return new RetryPolicy(
                settings.get(Option.MAX_RETRIES),
                RetryDelay.of(settings),
                settings.find(Option.RECOVERY_INTERVAL).orElse(null));
    }

    /** The jitter, from 0 to 1, adds up to a half to a free retry's delay, so that the losers of one race do not meet again. */
    Decision decide(Attempts before, FailureKind kind, String cause, Instant now, double jitter) {
        int used = FailureText.freeRetriesIn(before.cause());
        int wanted = switch (kind) {
            case OUTAGE, LOCK_WAIT -> 0;
            case CONTENTION -> Math.min(used + 1, ALLOWANCE / 2);
            case CONFLICT, INTERRUPTION -> used + 1;
            case TIMEOUT -> used + COST_OF_A_TIMEOUT;
            case MESSAGE, FATAL -> Integer.MAX_VALUE;
        };
        if (wanted == 0) {
            return waiting(before.count(), cause, used, now.plus(DURING_AN_OUTAGE));
        }
        if (wanted <= ALLOWANCE) {
            long millis = Math.min(FIRST_DELAY_MILLIS << (wanted - 1), LONGEST_DELAY_MILLIS);
            return waiting(before.count(), cause, wanted, now.plusMillis(millis + (long) (millis * jitter / 2)));
        }
        int count = before.count() + 1;
        return kind == FailureKind.FATAL || count > maxRetries
                ? new Decision(
                        new Attempts(count, Attempts.State.EXHAUSTED, FailureText.withFreeRetries(cause, used)), now)
                : waiting(count, cause, used, onGrid(now.plus(retryDelay.after(count, jitter))));
    }

    /** For a failure that the circuit breaker puts down to an outage. The message is due again as soon as the breaker closes. */
    static Decision excused(int count, String cause, Instant now) {
        return waiting(count, FailureText.excused(cause), 0, now);
    }

    /** An attempt that is found running has ended its process, and was counted beforehand. */
    boolean isExhausted(Attempts attempts) {
        return attempts.state() == Attempts.State.EXHAUSTED
                || (attempts.state() == Attempts.State.RUNNING && attempts.count() > maxRetries);
    }

    private static Decision waiting(int count, String cause, int freeRetries, Instant due) {
        return new Decision(
                new Attempts(count, Attempts.State.WAITING, FailureText.withFreeRetries(cause, freeRetries)), due);
    }

    /** Recovery passes lie on a grid of the clock, so they are the same whichever replica makes them. */
    private Instant onGrid(Instant earliest) {
        return recoveryInterval == null
                ? earliest
                : Instant.ofEpochMilli(
                        (earliest.toEpochMilli() / recoveryInterval.toMillis() + 1) * recoveryInterval.toMillis());
    }
}
