package io.protean.internal.subscription;

import java.time.Duration;

/**
 * How one subscription reads and retries.
 *
 * @param messagesPerTick the most messages in one read, and in one transaction of a projector
 * @param idleWait the longest that one read waits for a message
 * @param maxRetries attempts after the first
 * @param concurrency how many aggregates are handled at once
 */
public record SubscriptionSettings(
        int messagesPerTick, Duration idleWait, int maxRetries, Duration retryDelay, int concurrency) {

    public static final SubscriptionSettings DEFAULTS =
            new SubscriptionSettings(10, Duration.ofSeconds(1), 3, Duration.ofSeconds(1), 1);

    /** The most messages of one stream that are in memory at once. */
    int window() {
        return messagesPerTick * concurrency;
    }
}
