package io.protean.spring.internal.properties;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.postgres.connection.Schema;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.NestedConfigurationProperty;
import org.springframework.boot.context.properties.bind.DefaultValue;
import org.springframework.core.env.Environment;
import org.springframework.util.unit.DataSize;

/**
 * The {@code protean.*} properties.
 *
 * @param schema PostgreSQL schema for the framework's tables. It must not be named like the database role.
 * @param migrate Whether to create and upgrade the framework's tables at startup.
 * @param eventProcessing Whether event handlers run after the commit, or inside the transaction that raised the event.
 * @param storeCommands Whether successful commands are written to the message log.
 * @param maxMessageSize Largest command or event that is accepted, as JSON with its metadata. A larger entry on a stream becomes a dead letter.
 * @param snapshotThreshold How many events a load of an event-sourced aggregate must replay to take a snapshot. 0 turns snapshots off.
 * @param aggregateCacheSize How many event-sourced aggregates a replica keeps in memory, so that a command need not read them. 0 turns the cache off.
 * @param enableOutbox Asserts whether events go through the outbox to Redis. It follows from the subscription types, and
 *     startup fails if it disagrees with them.
 * @param databases Further databases for aggregates and projections, by name. Each has a "provider" and that provider's own settings.
 * @param brokers Redis servers of other services, by name. The name "default" stands for the application's own.
 */
@ConfigurationProperties(ProteanProperties.PREFIX)
public record ProteanProperties(
        @DefaultValue Domain domain,
        @DefaultValue(Schema.DEFAULT_NAME) String schema,
        @DefaultValue("true") boolean migrate,
        @DefaultValue("async") Processing eventProcessing,
        @DefaultValue("true") boolean storeCommands,
        @DefaultValue("2MB") DataSize maxMessageSize,
        @DefaultValue("10") int snapshotThreshold,
        @DefaultValue("10000") int aggregateCacheSize,
        @Nullable Boolean enableOutbox,
        @DefaultValue @NestedConfigurationProperty EngineProperties server,
        @DefaultValue MessageLog messageLog,
        @DefaultValue Outbox outbox,
        @DefaultValue Inbox inbox,
        @DefaultValue Idempotency idempotency,
        @DefaultValue ProcessManagers processManagers,
        @DefaultValue Map<String, Map<String, String>> databases,
        @DefaultValue Map<String, Broker> brokers,
        @DefaultValue @NestedConfigurationProperty LoggingProperties logging,
        @DefaultValue Tenancy tenancy,
        @DefaultValue Health health,
        @DefaultValue Web web) {

    static final String PREFIX = "protean";

    public enum Processing {
        ASYNC,
        SYNC
    }

    public enum ErrorScope {
        ALL,
        PROTEAN
    }

    public enum Format {
        PROTEAN,
        CLOUDEVENTS
    }

    public enum Naming {
        CAMEL_CASE,
        SNAKE_CASE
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
     * How long the message log keeps what it has. Unless one is set, nothing is removed.
     *
     * @param commandRetention How long a command stays in the log.
     * @param eventRetention How long an event of a state-stored aggregate stays in the log, once it has been delivered.
     */
    public record MessageLog(
            @Nullable Duration commandRetention, @Nullable Duration eventRetention) {}

    /**
     * The relay and its housekeeping.
     *
     * @param messagesPerTick Most events that the relay moves in one batch.
     * @param tickInterval How often an idle relay looks for events that another process committed.
     * @param retention How long the events of a stream with no subscription stay in the outbox and in Redis.
     * @param cleanupInterval How often handled events are removed from the outbox, the inbox and Redis, and expired idempotency keys and processes too.
     * @param externalBrokers Names under protean.brokers that published events also go to.
     */
    public record Outbox(
            @DefaultValue("500") int messagesPerTick,
            @DefaultValue("200ms") Duration tickInterval,
            @DefaultValue("7d") Duration retention,
            @DefaultValue("5s") Duration cleanupInterval,
            @DefaultValue List<String> externalBrokers) {}

    /**
     * The marks of handled messages.
     *
     * @param retention How long the ids of other services' messages are remembered, to recognize a repeat.
     */
    public record Inbox(@DefaultValue("7d") Duration retention) {}

    /**
     * The keys that make commands safe to send again.
     *
     * @param retention How long a key is remembered, with the result of its command.
     */
    public record Idempotency(@DefaultValue("24h") Duration retention) {}

    /**
     * The instances of process managers.
     *
     * @param retention How long an instance that has ended is remembered, and an event is kept for one that has not started.
     */
    public record ProcessManagers(@DefaultValue("7d") Duration retention) {}

    /**
     * A broker that is shared with other services.
     *
     * @param type What it is: redis, which is the default, or kafka, which needs the module protean-kafka.
     * @param format How events are published to Kafka. Unless set, it is protean.
     * @param topics The Kafka topic for each aggregate whose events are not to go to the one named after the domain and the aggregate.
     * @param properties Settings of Kafka's clients that replace those from spring.kafka for this broker.
     * @param url Where a Redis is, as redis://, rediss:// or redis-sentinel://, with any credentials.
     * @param cluster Whether the URL names a node of a Redis Cluster.
     * @param timeout How long a call may take before it is given up and tried again. Unless set, it is 5s for Redis and 10s for Kafka.
     * @param retention How long acknowledged entries stay on the Redis streams that are shared. Unless set, none is removed.
     * @param naming How the components of events are spelt when they are published there. Unless set, it is as they are stored.
     */
    public record Broker(
            @Nullable String type,
            @Nullable Format format,
            @DefaultValue Map<String, String> topics,
            @DefaultValue Map<String, String> properties,
            @Nullable String url,
            @Nullable Boolean cluster,
            @Nullable Duration timeout,
            @Nullable Duration retention,
            @Nullable Naming naming) {

        /** Whether it is a transport with topics, and no Redis. */
        public boolean hasTopics() {
            return type != null && !type.equalsIgnoreCase("redis");
        }
    }

    /**
     * The probes.
     *
     * @param includeBroker Whether readiness needs Redis. Commands commit without it. It never needs Kafka.
     * @param stallThreshold How long a subscription may have a backlog and make no progress before it shows as stalled.
     */
    public record Health(
            @DefaultValue("true") boolean includeBroker,
            @DefaultValue("1m") Duration stallThreshold) {}

    /**
     * The answers to HTTP requests.
     *
     * @param errorScope Which failures get Protean's error responses: all that it knows, Spring's request errors included, or only Protean's own exceptions.
     */
    public record Web(@DefaultValue("all") ErrorScope errorScope) {}

    public String domainName(Environment environment) {
        return requireNonNullElse(domain().name(), environment.getProperty("spring.application.name", "application"));
    }

    /**
     * Several tenants in one database.
     *
     * @param required Whether commands, queries, events and repository calls with no tenant are refused.
     */
    public record Tenancy(@DefaultValue("false") boolean required) {}
}
