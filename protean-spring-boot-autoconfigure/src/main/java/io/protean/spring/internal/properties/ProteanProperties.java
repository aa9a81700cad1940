package io.protean.spring.internal.properties;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.util.unit.DataSize;

/**
 * The {@code protean.*} properties.
 *
 * @param schema PostgreSQL schema for the framework's tables. It must not be named like the database role.
 * @param migrate Whether to create and upgrade the framework's tables at startup.
 * @param eventProcessing Whether event handlers run after the commit, or inside the transaction that raised the event.
 * @param storeCommands Whether successful commands are written to the message log.
 * @param maxMessageSize Largest command or event that is accepted, as JSON with its metadata.
 */
@ConfigurationProperties(ProteanProperties.PREFIX)
public record ProteanProperties(
        @DefaultValue Domain domain,
        @DefaultValue("protean_system") String schema,
        @DefaultValue("true") boolean migrate,
        @DefaultValue("async") Processing eventProcessing,
        @DefaultValue("true") boolean storeCommands,
        @DefaultValue("2MB") DataSize maxMessageSize,
        @DefaultValue Server server,
        @DefaultValue Outbox outbox,
        @DefaultValue Health health) {

    static final String PREFIX = "protean";

    public enum Processing {
        ASYNC,
        SYNC
    }

    /**
     * What the domain is called, and where it is.
     *
     * @param name Name of the domain, which is part of every stream name and type string. Defaults to
     *     spring.application.name.
     * @param packages Packages that hold the domain's elements. Defaults to the application's package.
     */
    public record Domain(
            @Nullable String name, @DefaultValue List<String> packages) {}

    /**
     * The engine that delivers events.
     *
     * @param enabled Whether this replica delivers events. If not, it only writes, and other replicas deliver.
     * @param shutdownTimeout How long running handlers get to commit at shutdown.
     * @param leaseTimeout How long a dead or frozen replica keeps its subscriptions.
     */
    public record Server(
            @DefaultValue("true") boolean enabled,
            @DefaultValue("10s") Duration shutdownTimeout,
            @DefaultValue("10s") Duration leaseTimeout,
            @DefaultValue Retry versionRetry) {}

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
     * The relay and its housekeeping.
     *
     * @param messagesPerTick Most events that the relay moves in one batch.
     * @param tickInterval How often an idle relay looks for events that another process committed.
     * @param retention How long the events of a stream with no subscription stay in the outbox and in Redis.
     * @param cleanupInterval How often handled events are removed from the outbox, the inbox and Redis.
     */
    public record Outbox(
            @DefaultValue("500") int messagesPerTick,
            @DefaultValue("200ms") Duration tickInterval,
            @DefaultValue("7d") Duration retention,
            @DefaultValue("5s") Duration cleanupInterval) {}

    /**
     * The probes.
     *
     * @param includeBroker Whether readiness needs Redis. Commands commit without it.
     */
    public record Health(@DefaultValue("true") boolean includeBroker) {}
}
