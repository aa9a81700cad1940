package io.protean.internal.runtime;

import io.protean.internal.delivery.EngineSettings;
import io.protean.internal.delivery.deadletter.DlqSettings;
import io.protean.internal.delivery.outbox.OutboxSettings;
import io.protean.internal.delivery.retention.LogRetention;
import io.protean.internal.model.message.Routes;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.persistence.unitofwork.VersionRetry;
import java.time.Duration;
import java.util.Map;
import org.slf4j.event.Level;

/**
 * The settings of a domain.
 *
 * @param maxMessageSize in bytes, metadata included
 * @param aggregateCacheSize 0 unless the log's append checks which event a message follows
 * @param subscriptions by name
 */
public record DomainSettings(
        Routes routes,
        boolean storeCommands,
        LogRetention logRetention,
        long maxMessageSize,
        VersionRetry versionRetry,
        Duration idempotencyRetention,
        Duration processRetention,
        int snapshotThreshold,
        int aggregateCacheSize,
        OutboxSettings outbox,
        EngineSettings engine,
        DlqSettings dlq,
        Map<String, SubscriptionSettings> subscriptions,
        Duration shutdownTimeout,
        Duration slowHandlerThreshold,
        Level refusalLevel,
        Duration stallThreshold) {

    public static final long DEFAULT_MAX_MESSAGE_SIZE = 2 * 1024 * 1024;

    /** Whether handlers run inside the transaction that raised their event. */
    boolean inlineEvents() {
        return !routes.internal();
    }
}
