package io.protean.internal.runtime;

import io.protean.internal.outbox.OutboxSettings;
import io.protean.internal.subscription.EngineSettings;
import io.protean.internal.work.VersionRetry;
import java.time.Duration;

/**
 * The settings of a domain, apart from its subscriptions'.
 *
 * @param inlineEvents whether handlers run inside the transaction that raised their event
 * @param maxMessageSize in bytes, metadata included
 */
public record DomainSettings(
        boolean inlineEvents,
        boolean storeCommands,
        long maxMessageSize,
        VersionRetry versionRetry,
        OutboxSettings outbox,
        EngineSettings engine,
        Duration shutdownTimeout) {

    public static final long DEFAULT_MAX_MESSAGE_SIZE = 2 * 1024 * 1024;
}
