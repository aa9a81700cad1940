package io.protean;

/** Where a subscription gets its events from. Both types give the same guarantees. */
public enum SubscriptionType {
    /** From the broker's streams. A new subscription starts with what the outbox still holds. */
    STREAM,
    /** Straight from the database, with no broker. A new subscription starts at the beginning of the log. */
    EVENT_STORE
}
