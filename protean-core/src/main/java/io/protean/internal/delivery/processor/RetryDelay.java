package io.protean.internal.delivery.processor;

import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.support.concurrent.Every;
import java.time.Duration;

/** How long a message waits after an attempt that has counted. */
record RetryDelay(Duration first, double multiplier, Duration longest) {

    private static final double SPREAD = 0.2;

    static RetryDelay of(SubscriptionSettings settings) {
        return new RetryDelay(
                settings.get(Option.RETRY_DELAY), settings.get(Option.RETRY_MULTIPLIER), settings.longestRetryDelay());
    }

    /** The jitter, from 0 to 1, spreads the retries of messages that failed together. It never leaves the two bounds. */
    Duration after(int failures, double jitter) {
        if (multiplier == 1 || first.isZero() || first.compareTo(longest) >= 0) {
            return Every.shorter(first, longest);
        }
        double least = (double) first.toNanos();
        double most = (double) longest.toNanos();
        double usual = Math.min(most, least * Math.pow(multiplier, failures - 1));
        double from = Math.max(least, usual * (1 - SPREAD));
        double to = Math.min(most, usual * (1 + SPREAD));
        return Duration.ofNanos((long) (from + (to - from) * jitter));
    }
}
