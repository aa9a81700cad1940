package io.protean.internal.model.options;

import io.protean.StartFrom;
import io.protean.SubscriptionType;
import io.protean.internal.model.Problems;
import java.time.Duration;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One option of a subscription.
 *
 * @param key its name in properties
 * @param least the smallest valid value, if there is one
 * @param <T> the type of its value
 */
public record Option<T extends Comparable<T>>(
        String key, Class<T> type, @Nullable T least) {

    private static final Duration MILLISECOND = Duration.ofMillis(1);
    private static final Duration CENTURY = Duration.ofDays(36_500);

    public static final Option<SubscriptionType> TYPE = new Option<>("subscription-type", SubscriptionType.class, null);
    public static final Option<Integer> MESSAGES_PER_TICK = new Option<>("messages-per-tick", Integer.class, 1);
    public static final Option<Duration> TICK_INTERVAL = new Option<>("tick-interval", Duration.class, Duration.ZERO);
    public static final Option<Duration> BLOCKING_TIMEOUT =
            new Option<>("blocking-timeout", Duration.class, MILLISECOND);
    public static final Option<Integer> MAX_RETRIES = new Option<>("max-retries", Integer.class, 0);
    public static final Option<Duration> RETRY_DELAY = new Option<>("retry-delay", Duration.class, Duration.ZERO);
    public static final Option<Duration> RECOVERY_INTERVAL =
            new Option<>("recovery-interval", Duration.class, MILLISECOND);
    public static final Option<Boolean> ENABLE_DLQ = new Option<>("enable-dlq", Boolean.class, null);
    public static final Option<Integer> POSITION_UPDATE_INTERVAL =
            new Option<>("position-update-interval", Integer.class, 1);
    public static final Option<String> ORIGIN_STREAM = new Option<>("origin-stream", String.class, null);
    public static final Option<Integer> CONCURRENCY = new Option<>("concurrency", Integer.class, 1);
    public static final Option<Integer> PARTITIONS = new Option<>("partitions", Integer.class, 1);
    public static final Option<Duration> DLQ_RETENTION = new Option<>("dlq-retention", Duration.class, MILLISECOND);
    public static final Option<Integer> DLQ_ALERT_THRESHOLD = new Option<>("dlq-alert-threshold", Integer.class, 1);

    public static final Option<Boolean> HOLD_AGGREGATE = new Option<>("hold-aggregate", Boolean.class, null);
    public static final Option<Double> RETRY_MULTIPLIER = new Option<>("retry-multiplier", Double.class, 1.0);
    public static final Option<Duration> MAX_RETRY_DELAY = new Option<>("max-retry-delay", Duration.class, MILLISECOND);
    public static final Option<Integer> CIRCUIT_BREAKER_THRESHOLD =
            new Option<>("circuit-breaker-threshold", Integer.class, 0);
    public static final Option<Duration> CIRCUIT_BREAKER_RESET =
            new Option<>("circuit-breaker-reset", Duration.class, MILLISECOND);
    public static final Option<Duration> HANDLER_TIMEOUT =
            new Option<>("handler-timeout", Duration.class, Duration.ZERO);

    public static final Option<StartFrom> START_FROM = new Option<>("start-from", StartFrom.class, null);
    public static final Option<Boolean> ACCEPT_INCOMPLETE_LOG =
            new Option<>("accept-incomplete-log", Boolean.class, null);

    /** Spells a value as a property would. */
    public static String spell(Object value) {
        if (value instanceof Enum<?> constant) {
            return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
        return value instanceof Duration time ? time.toMillis() + "ms" : value.toString();
    }

    void check(Object value, String where, Problems problems) {
        if (least != null && type.cast(value).compareTo(least) < 0) {
            problems.add(where + " is " + spell(value), "Set it to at least " + spell(least));
        } else if (value instanceof Double factor && !Double.isFinite(factor)) {
            problems.add(where + " is " + factor, "Set it to a number such as 2");
        } else if (value instanceof Duration time && !equals(DLQ_RETENTION) && time.compareTo(CENTURY) > 0) {
            // A wait is counted in nanoseconds, which overflow.
            problems.add(where + " is " + time.toDays() + "d", "Set it to at most " + CENTURY.toDays() + "d");
        }
    }
}
