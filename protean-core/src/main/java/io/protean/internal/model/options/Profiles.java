package io.protean.internal.model.options;

import io.protean.SubscriptionProfile;
import io.protean.SubscriptionType;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The values of the five profiles, and those that apply when nothing else does. */
final class Profiles {

    private Profiles() {}

    static Map<Option<?>, Object> valuesOf(SubscriptionProfile profile) {
        return switch (profile) {
            case PRODUCTION -> stream(100, 0, 5000, 3, 1, true, 10);
            case FAST -> stream(10, 0, 100, 2, 0, true, 5);
            case BATCH -> stream(500, 0, 10_000, 5, 2, true, 50);
            case DEBUG -> stream(1, 1, 1000, 1, 0, false, 1);
            case PROJECTION ->
                Map.of(
                        Option.TYPE,
                        SubscriptionType.EVENT_STORE,
                        Option.MESSAGES_PER_TICK,
                        100,
                        Option.TICK_INTERVAL,
                        Duration.ZERO,
                        Option.POSITION_UPDATE_INTERVAL,
                        10);
        };
    }

    static List<Setting> builtIn() {
        Map<Option<?>, Object> values = new HashMap<>(stream(10, 1, 5000, 3, 1, true, 10));
        values.put(Option.CONCURRENCY, 1);
        values.put(Option.PARTITIONS, 1);
        values.put(Option.HOLD_AGGREGATE, false);
        values.put(Option.RETRY_MULTIPLIER, 1.0);
        values.put(Option.MAX_RETRY_DELAY, Duration.ofMinutes(5));
        values.put(Option.CIRCUIT_BREAKER_RESET, Duration.ofSeconds(60));
        return values.entrySet().stream()
                .map(value -> new Setting(value.getKey(), value.getValue(), Level.BUILT_IN, "the default", false))
                .toList();
    }

    private static Map<Option<?>, Object> stream(
            int messages,
            int tickSeconds,
            int blockMillis,
            int retries,
            int retrySeconds,
            boolean dlq,
            int positionInterval) {
        return Map.of(
                Option.TYPE,
                SubscriptionType.STREAM,
                Option.MESSAGES_PER_TICK,
                messages,
                Option.TICK_INTERVAL,
                Duration.ofSeconds(tickSeconds),
                Option.BLOCKING_TIMEOUT,
                Duration.ofMillis(blockMillis),
                Option.MAX_RETRIES,
                retries,
                Option.RETRY_DELAY,
                Duration.ofSeconds(retrySeconds),
                Option.ENABLE_DLQ,
                dlq,
                Option.POSITION_UPDATE_INTERVAL,
                positionInterval);
    }
}
