package io.protean.internal.subscription;

import java.util.List;

/**
 * A handler with what it reads.
 *
 * @param batched whether a batch of messages shares one transaction
 */
public record Subscription(
        String name, List<String> categories, boolean batched, Receiver receiver, SubscriptionSettings settings) {}
