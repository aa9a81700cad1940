package io.protean.internal.model.options;

import io.protean.StartFrom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Finds the options that somebody has set, and that another option leaves with nothing to do. */
final class IdleOptions {

    private IdleOptions() {}

    /** Returns a clause for each, with the remedy. */
    static List<String> of(SubscriptionSettings settings) {
        List<String> found = new ArrayList<>();
        boolean grows = settings.get(Option.RETRY_MULTIPLIER) > 1;
        Duration first = settings.get(Option.RETRY_DELAY);
        if (grows && first.isZero()) {
            found.add("retry-multiplier has no effect, since retry-delay is 0. Set a delay.");
        }
        if (!grows
                && isOwn(settings, Option.MAX_RETRY_DELAY)
                && settings.longestRetryDelay().compareTo(first) >= 0) {
            found.add("max-retry-delay has no effect, since the delay does not grow. Set retry-multiplier above 1.");
        }
        if (!settings.hasCircuitBreaker() && isOwn(settings, Option.CIRCUIT_BREAKER_RESET)) {
            found.add("circuit-breaker-reset has no effect, since there is no breaker. Set circuit-breaker-threshold.");
        }
        if (settings.get(Option.HOLD_AGGREGATE) && isOwn(settings, Option.DLQ_RETENTION)) {
            found.add("dlq-retention does not discard the dead letters that hold an aggregate. Purge those yourself.");
        }
        boolean readsLog = settings.find(Option.START_FROM)
                .map(StartFrom.BEGINNING::equals)
                .orElse(!settings.usesBroker());
        if (!readsLog && isOwn(settings, Option.ACCEPT_INCOMPLETE_LOG)) {
            found.add(
                    "accept-incomplete-log has no effect, since it does not start from the beginning. Set start-from.");
        }
        return found;
    }

    private static boolean isOwn(SubscriptionSettings settings, Option<?> option) {
        Setting setting = settings.resolved().get(option);
        return setting != null && setting.isSetForThisHandler();
    }
}
