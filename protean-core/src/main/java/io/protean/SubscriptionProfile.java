package io.protean;

/** A set of subscription options for one kind of workload. */
public enum SubscriptionProfile {
    /** Batches of 100, and three retries a second apart. */
    PRODUCTION,
    /** Batches of 10, and two retries at once. */
    FAST,
    /** Batches of 500, and five retries two seconds apart. */
    BATCH,
    /** One message at a time, one retry, and no dead letters: a message that fails twice is logged and skipped. */
    DEBUG,
    /** Batches of 100, straight from the database. */
    PROJECTION
}
