package io.protean.spring.internal.properties;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.EngineSettings;
import io.protean.internal.delivery.deadletter.DlqSettings;
import io.protean.internal.delivery.outbox.OutboxSettings;
import io.protean.internal.delivery.retention.LogRetention;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.Routes;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.OptionResolver;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.persistence.unitofwork.VersionRetry;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.runtime.DomainSettings;
import io.protean.internal.support.concurrent.Every;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.ConfigurableEnvironment;

/** Checks the properties, and turns them into the settings of a domain. */
public final class SettingsReader {

    private static final Duration CHECKPOINT_INTERVAL = Duration.ofSeconds(1);
    private static final Duration MILLISECOND = Duration.ofMillis(1);
    /** What a tick interval of 0 means: as often as is sensible, and no busy loop. */
    private static final Duration SHORTEST_TICK = Duration.ofMillis(10);

    private static final Duration CENTURY = Duration.ofDays(36_500);
    private static final Duration SECOND = Duration.ofSeconds(1);

    private final ProteanProperties properties;
    private final EngineProperties server;
    private final Problems problems;

    public SettingsReader(ProteanProperties properties, Problems problems) {
        this.properties = properties;
        this.server = properties.server();
        this.problems = problems;
    }

    /** Binds the properties before any bean exists. A value that does not bind is left out, so that the checks go on. */
    public static ProteanProperties bind(ConfigurableEnvironment environment, Problems problems) {
        UnknownProperties.report(environment, problems);
        return Binder.get(environment)
                .bindOrCreate(
                        ProteanProperties.PREFIX,
                        Bindable.of(ProteanProperties.class),
                        new ValueChecks(environment, problems));
    }

    /**
     * Reads the settings.
     *
     * @param durable whether events outlive the process, so that it is worth keeping alive to deliver them
     */
    public DomainSettings read(DomainModel model, boolean durable) {
        if (!Schema.isValid(properties.schema())) {
            problems.add(
                    "protean.schema is '" + properties.schema() + "'",
                    "Use at most 63 lower-case letters, digits and _, starting with no digit");
        }
        Map<String, SubscriptionSettings> subscriptions =
                OptionResolver.resolve(model, SubscriptionLayers.of(properties), problems);
        new DeliveryChecks(properties, model, subscriptions, problems).run();
        checkLogging();
        int cacheSize = atLeast(0, "aggregate-cache-size", properties.aggregateCacheSize());
        return new DomainSettings(
                routes(),
                properties.storeCommands(),
                new LogRetention(
                        ofLog("command-retention", properties.messageLog().commandRetention()),
                        ofLog("event-retention", properties.messageLog().eventRetention())),
                atLeast(1L, "max-message-size", properties.maxMessageSize().toBytes()),
                versionRetry(),
                atLeast(
                        MILLISECOND,
                        "idempotency.retention",
                        properties.idempotency().retention()),
                atLeast(
                        MILLISECOND,
                        "process-managers.retention",
                        properties.processManagers().retention()),
                atLeast(0, "snapshot-threshold", properties.snapshotThreshold()),
                durable ? cacheSize : 0,
                outbox(),
                engine(durable),
                dlq(),
                subscriptions,
                atLeast(Duration.ZERO, "server.shutdown-timeout", server.shutdownTimeout()),
                atLeast(
                        Duration.ZERO,
                        "logging.slow-handler-threshold",
                        properties.logging().slowHandlerThreshold()),
                refusalLevel(),
                atLeast(SECOND, "health.stall-threshold", properties.health().stallThreshold()));
    }

    private @Nullable Duration ofLog(String key, @Nullable Duration retention) {
        if (retention != null && (retention.compareTo(MILLISECOND) < 0 || retention.compareTo(CENTURY) > 0)) {
            problems.add(
                    "protean.message-log." + key + " is "
                            + (retention.toDays() == 0 ? Option.spell(retention) : retention.toDays() + "d"),
                    "Set it to a time from 1ms to " + CENTURY.toDays() + "d, or leave it out to keep everything");
        }
        return retention;
    }

    private Level refusalLevel() {
        return switch (properties.logging().refusalLevel()) {
            case DEBUG -> Level.DEBUG;
            case INFO -> Level.INFO;
            case WARNING, WARN -> Level.WARN;
            case ERROR, CRITICAL -> Level.ERROR;
        };
    }

    private void checkLogging() {
        LoggingProperties logging = properties.logging();
        atLeast(Duration.ZERO, "logging.slow-query-threshold", logging.slowQueryThreshold());
        atLeast(0, "logging.slow-query-truncate-chars", logging.slowQueryTruncateChars());
        atLeast(1024L, "logging.max-bytes", logging.maxBytes().toBytes());
        atLeast(1, "logging.backup-count", logging.backupCount());
    }

    private Routes routes() {
        EngineProperties.Lanes lanes = server.priorityLanes();
        if (!lanes.backfillSuffix().matches("[A-Za-z0-9_-]+")
                || lanes.backfillSuffix().equals("dlq")) {
            problems.add(
                    "protean.server.priority-lanes.backfill-suffix is '" + lanes.backfillSuffix() + "'",
                    "Use letters, digits, _ and -, and anything but dlq");
        }
        return new Routes(
                properties.eventProcessing() == ProteanProperties.Processing.ASYNC,
                lanes.enabled() ? new Routes.Lanes(lanes.threshold(), lanes.backfillSuffix()) : null,
                properties.outbox().externalBrokers().stream().distinct().toList());
    }

    private VersionRetry versionRetry() {
        EngineProperties.Retry retry = server.versionRetry();
        return new VersionRetry(
                retry.enabled() ? atLeast(0, "server.version-retry.max-retries", retry.maxRetries()) : 0,
                atLeast(Duration.ZERO, "server.version-retry.base-delay", retry.baseDelay()),
                atLeast(Duration.ZERO, "server.version-retry.max-delay", retry.maxDelay()));
    }

    private OutboxSettings outbox() {
        ProteanProperties.Outbox outbox = properties.outbox();
        Duration tick = atLeast(Duration.ZERO, "outbox.tick-interval", outbox.tickInterval());
        Duration unread = atLeast(Duration.ZERO, "outbox.retention", outbox.retention());
        return new OutboxSettings(
                atLeast(1, "outbox.messages-per-tick", outbox.messagesPerTick()),
                tick.isZero() ? SHORTEST_TICK : tick,
                // What the outbox holds stays in the log, so a stream that nobody reads must not hold it for longer.
                Every.shorter(unread, requireNonNullElse(properties.messageLog().eventRetention(), unread)),
                atLeast(MILLISECOND, "outbox.cleanup-interval", outbox.cleanupInterval()));
    }

    private EngineSettings engine(boolean durable) {
        return new EngineSettings(
                server.enabled(),
                atLeast(SECOND, "server.lease-timeout", server.leaseTimeout()),
                atLeast(SECOND, "server.handover-timeout", server.handoverTimeout()),
                CHECKPOINT_INTERVAL,
                atLeast(SECOND, "inbox.retention", properties.inbox().retention()),
                durable && server.enabled(),
                server.synchronousCommit());
    }

    private DlqSettings dlq() {
        EngineProperties.Dlq dlq = server.dlq();
        return new DlqSettings(
                atLeast(MILLISECOND, "server.dlq.retention", dlq.retention()),
                atLeast(1, "server.dlq.alert-threshold", dlq.alertThreshold()),
                atLeast(MILLISECOND, "server.dlq.check-interval", dlq.checkInterval()));
    }

    private <T extends Comparable<T>> T atLeast(T least, String key, T value) {
        if (value.compareTo(least) < 0) {
            problems.add(
                    ProteanProperties.PREFIX + "." + key + " is " + Option.spell(value),
                    "Set it to at least " + Option.spell(least));
        }
        return value;
    }
}
