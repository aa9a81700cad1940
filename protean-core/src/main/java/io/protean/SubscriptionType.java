package io.protean;

/** Where a subscription gets its events from. Both types give the same guarantees. */
public enum SubscriptionType {
    /** From the broker's streams. */
    STREAM,
    /** Straight from the database, with no broker. */
    EVENT_STORE
}
