package io.protean.spring.internal.properties;

import io.protean.StartFrom;
import io.protean.SubscriptionProfile;
import io.protean.SubscriptionType;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The engine that delivers events. An option of subscriptions is null here unless the user set it, since only then does it
 * win over the default profile.
 *
 * @param enabled Whether this replica delivers events. If not, it only writes, and other replicas deliver.
 * @param shutdownTimeout How long running handlers get to commit at shutdown.
 * @param leaseTimeout How long a dead or frozen replica keeps its subscriptions.
 * @param handoverTimeout How long a message waits for another deployment that handles its type but is not running.
 * @param synchronousCommit Whether every handler's commit waits for the disk. If not, a crash of PostgreSQL has the events of its last moments handled again.
 * @param defaultSubscriptionType Where subscriptions read their events from, unless they say otherwise.
 * @param defaultSubscriptionProfile Profile that supplies the options that nothing else sets.
 * @param messagesPerTick Most messages in one read of a subscription.
 * @param tickInterval Upper bound on a subscription's idle waiting.
 * @param concurrency How many aggregates a subscription handles at once.
 * @param partitions Over how many replicas a subscription's aggregates may be spread.
 * @param holdAggregate Whether an aggregate's later events wait behind its dead letter.
 * @param retryMultiplier By how much each wait between attempts is longer than the last.
 * @param maxRetryDelay Longest wait between attempts.
 * @param circuitBreakerThreshold After how many different messages that fail in a row a subscription only probes. 0 is never.
 * @param circuitBreakerReset Wait between the probes of an open circuit breaker.
 * @param handlerTimeout Longest that a handler may take for one message. 0 is no limit.
 * @param startFrom Where a new subscription to this domain's events starts.
 * @param subscriptions Options for one handler each, by its simple class name or its subscription name.
 */
public record EngineProperties(
        @DefaultValue("true") boolean enabled,
        @DefaultValue("10s") Duration shutdownTimeout,
        @DefaultValue("10s") Duration leaseTimeout,
        @DefaultValue("1h") Duration handoverTimeout,
        @DefaultValue("false") boolean synchronousCommit,
        @DefaultValue Retry versionRetry,
        @Nullable SubscriptionType defaultSubscriptionType,
        @Nullable SubscriptionProfile defaultSubscriptionProfile,
        @Nullable Integer messagesPerTick,
        @Nullable Duration tickInterval,
        @Nullable Integer concurrency,
        @Nullable Integer partitions,
        @Nullable Boolean holdAggregate,
        @Nullable Double retryMultiplier,
        @Nullable Duration maxRetryDelay,
        @Nullable Integer circuitBreakerThreshold,
        @Nullable Duration circuitBreakerReset,
        @Nullable Duration handlerTimeout,
        @Nullable StartFrom startFrom,
        @DefaultValue FromBroker streamSubscription,
        @DefaultValue FromDatabase eventStoreSubscription,
        @DefaultValue FromBroker brokerSubscription,
        @DefaultValue Map<String, Section> subscriptions,
        @DefaultValue Lanes priorityLanes,
        @DefaultValue Dlq dlq)
        implements CommonOptions {

    /**
     * What happens after a version conflict.
     *
     * @param enabled Whether work that lost a race runs again on fresh state.
     * @param maxRetries Most runs after the first.
     * @param baseDelay Wait before the first retry. It doubles with each one.
     * @param maxDelay Longest wait before a retry.
     */
    public record Retry(
            @DefaultValue("true") boolean enabled,
            @DefaultValue("3") int maxRetries,
            @DefaultValue("50ms") Duration baseDelay,
            @DefaultValue("1s") Duration maxDelay) {}

    /**
     * Defaults for stream subscriptions, or for subscribers.
     *
     * @param startFrom Where a new subscription starts. Not for subscribers.
     * @param blockingTimeout Longest that one read blocks in Redis.
     * @param maxRetries Attempts after the first.
     * @param retryDelay Wait between attempts.
     * @param enableDlq Whether a message that has used up its retries becomes a dead letter, or is logged and skipped.
     * @param holdAggregate Whether an aggregate's later events wait behind its dead letter.
     * @param retryMultiplier By how much each wait between attempts is longer than the last.
     * @param maxRetryDelay Longest wait between attempts.
     * @param circuitBreakerThreshold After how many different messages that fail in a row a subscription only probes. 0 is never.
     * @param circuitBreakerReset Wait between the probes of an open circuit breaker.
     * @param handlerTimeout Longest that a handler may take for one message. 0 is no limit.
     */
    public record FromBroker(
            @Nullable StartFrom startFrom,
            @Nullable Duration blockingTimeout,
            @Nullable Integer maxRetries,
            @Nullable Duration retryDelay,
            @Nullable Boolean enableDlq,
            @Nullable Boolean holdAggregate,
            @Nullable Double retryMultiplier,
            @Nullable Duration maxRetryDelay,
            @Nullable Integer circuitBreakerThreshold,
            @Nullable Duration circuitBreakerReset,
            @Nullable Duration handlerTimeout)
            implements CommonOptions {}

    /**
     * Defaults for event-store subscriptions.
     *
     * @param startFrom Where a new subscription starts.
     * @param positionUpdateInterval After how many messages the position is recorded.
     * @param maxRetries Attempts after the first.
     * @param retryDelay Wait between attempts.
     * @param enableRecovery Whether a failed message is tried again. If not, it is a dead letter at once.
     * @param recoveryInterval If set, failed messages are tried again only in passes that are this far apart.
     * @param holdAggregate Whether an aggregate's later events wait behind its dead letter.
     * @param retryMultiplier By how much each wait between attempts is longer than the last.
     * @param maxRetryDelay Longest wait between attempts.
     * @param circuitBreakerThreshold After how many different messages that fail in a row a subscription only probes. 0 is never.
     * @param circuitBreakerReset Wait between the probes of an open circuit breaker.
     * @param handlerTimeout Longest that a handler may take for one message. 0 is no limit.
     */
    public record FromDatabase(
            @Nullable StartFrom startFrom,
            @Nullable Integer positionUpdateInterval,
            @Nullable Integer maxRetries,
            @Nullable Duration retryDelay,
            @Nullable Boolean enableRecovery,
            @Nullable Duration recoveryInterval,
            @Nullable Boolean holdAggregate,
            @Nullable Double retryMultiplier,
            @Nullable Duration maxRetryDelay,
            @Nullable Integer circuitBreakerThreshold,
            @Nullable Duration circuitBreakerReset,
            @Nullable Duration handlerTimeout)
            implements CommonOptions {}

    /** One handler's options, which mean what they do in {@code @Subscription}. */
    public record Section(
            @Nullable SubscriptionProfile profile,
            @Nullable SubscriptionType subscriptionType,
            @Nullable Integer messagesPerTick,
            @Nullable Duration tickInterval,
            @Nullable Duration blockingTimeout,
            @Nullable Integer maxRetries,
            @Nullable Duration retryDelay,
            @Nullable Boolean enableDlq,
            @Nullable Integer positionUpdateInterval,
            @Nullable String originStream,
            @Nullable String sourceStream,
            @Nullable Integer concurrency,
            @Nullable Integer partitions,
            @Nullable Duration dlqRetention,
            @Nullable Integer dlqAlertThreshold,
            @Nullable StartFrom startFrom,
            @Nullable Boolean acceptIncompleteLog,
            @Nullable Boolean holdAggregate,
            @Nullable Double retryMultiplier,
            @Nullable Duration maxRetryDelay,
            @Nullable Integer circuitBreakerThreshold,
            @Nullable Duration circuitBreakerReset,
            @Nullable Duration handlerTimeout)
            implements CommonOptions {}

    /**
     * A second lane for work that can wait.
     *
     * @param enabled Whether events of low priority go to a backfill stream that gives way to the main one.
     * @param threshold Priorities below this go to the backfill lane.
     * @param backfillSuffix What follows the stream's name, after a colon, for that lane.
     */
    public record Lanes(
            @DefaultValue("false") boolean enabled,
            @DefaultValue("0") int threshold,
            @DefaultValue("backfill") String backfillSuffix) {}

    /**
     * The upkeep of dead letters.
     *
     * @param enabled Whether old dead letters are discarded and alerts are raised.
     * @param retention How long a dead letter is kept.
     * @param alertThreshold How many dead letters on one queue raise an alert.
     * @param checkInterval How often both are checked.
     */
    public record Dlq(
            @DefaultValue("false") boolean enabled,
            @DefaultValue("7d") Duration retention,
            @DefaultValue("100") int alertThreshold,
            @DefaultValue("1m") Duration checkInterval) {}
}
