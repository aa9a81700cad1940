package io.protean.spring.internal.properties;

import io.protean.internal.model.options.Layer;
import io.protean.internal.model.options.Level;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.ServerOptions;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Collectors;

/** Sorts the properties about subscriptions into the levels that they are resolved by. */
final class SubscriptionLayers {

    private static final String SERVER = "protean.server.";

    private SubscriptionLayers() {}

    static ServerOptions of(ProteanProperties properties) {
        EngineProperties server = properties.server();
        Map<String, Layer> sections = new LinkedHashMap<>();
        server.subscriptions().forEach((name, section) -> sections.put(name, section(name, section)));
        EngineProperties.FromDatabase eventStore = server.eventStoreSubscription();
        return new ServerOptions(
                layer(Level.SERVER, SERVER, server)
                        .set(Option.TYPE, "default-subscription-type", server.defaultSubscriptionType())
                        .set(Option.MESSAGES_PER_TICK, server.messagesPerTick())
                        .set(Option.TICK_INTERVAL, server.tickInterval())
                        .set(Option.CONCURRENCY, server.concurrency())
                        .set(Option.PARTITIONS, server.partitions()),
                fromBroker("stream-subscription.", server.streamSubscription()),
                layer(Level.SERVER, SERVER + "event-store-subscription.", eventStore)
                        .set(Option.POSITION_UPDATE_INTERVAL, eventStore.positionUpdateInterval())
                        .set(Option.RECOVERY_INTERVAL, eventStore.recoveryInterval())
                        .set(
                                Option.MAX_RETRIES,
                                "enable-recovery",
                                Boolean.FALSE.equals(eventStore.enableRecovery()) ? 0 : null)
                        .set(Option.MAX_RETRIES, eventStore.maxRetries())
                        .set(Option.RETRY_DELAY, eventStore.retryDelay()),
                fromBroker("broker-subscription.", server.brokerSubscription()),
                new Layer(Level.SERVER_PROFILE, SERVER)
                        .profile("default-subscription-profile", server.defaultSubscriptionProfile()),
                sections,
                properties.brokers().entrySet().stream()
                        .filter(broker -> broker.getValue().hasTopics())
                        .map(Map.Entry::getKey)
                        .collect(Collectors.toSet()));
    }

    private static Layer fromBroker(String section, EngineProperties.FromBroker options) {
        return layer(Level.SERVER, SERVER + section, options)
                .set(Option.BLOCKING_TIMEOUT, options.blockingTimeout())
                .set(Option.MAX_RETRIES, options.maxRetries())
                .set(Option.RETRY_DELAY, options.retryDelay())
                .set(Option.ENABLE_DLQ, options.enableDlq());
    }

    private static Layer section(String name, EngineProperties.Section section) {
        return layer(
                        Level.HANDLER_SECTION,
                        SERVER + "subscriptions" + (name.contains(".") ? "[" + name + "]." : "." + name + "."),
                        section)
                .set(Option.TYPE, section.subscriptionType())
                .set(Option.MESSAGES_PER_TICK, section.messagesPerTick())
                .set(Option.TICK_INTERVAL, section.tickInterval())
                .set(Option.BLOCKING_TIMEOUT, section.blockingTimeout())
                .set(Option.MAX_RETRIES, section.maxRetries())
                .set(Option.RETRY_DELAY, section.retryDelay())
                .set(Option.ENABLE_DLQ, section.enableDlq())
                .set(Option.POSITION_UPDATE_INTERVAL, section.positionUpdateInterval())
                .set(Option.ORIGIN_STREAM, section.originStream())
                .set(Option.ORIGIN_STREAM, "source-stream", section.sourceStream())
                .set(Option.CONCURRENCY, section.concurrency())
                .set(Option.PARTITIONS, section.partitions())
                .set(Option.DLQ_RETENTION, section.dlqRetention())
                .set(Option.DLQ_ALERT_THRESHOLD, section.dlqAlertThreshold())
                .set(Option.ACCEPT_INCOMPLETE_LOG, section.acceptIncompleteLog())
                .profile("profile", section.profile());
    }

    private static Layer layer(Level level, String prefix, CommonOptions options) {
        return new Layer(level, prefix)
                .set(Option.START_FROM, options.startFrom())
                .set(Option.HOLD_AGGREGATE, options.holdAggregate())
                .set(Option.RETRY_MULTIPLIER, options.retryMultiplier())
                .set(Option.MAX_RETRY_DELAY, options.maxRetryDelay())
                .set(Option.CIRCUIT_BREAKER_THRESHOLD, options.circuitBreakerThreshold())
                .set(Option.CIRCUIT_BREAKER_RESET, options.circuitBreakerReset())
                .set(Option.HANDLER_TIMEOUT, options.handlerTimeout());
    }
}
