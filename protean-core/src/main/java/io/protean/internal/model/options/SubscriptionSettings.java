package io.protean.internal.model.options;

import static java.util.Objects.requireNonNull;

import io.protean.SubscriptionType;
import io.protean.internal.support.concurrent.Every;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * The resolved options of one subscription. Each remembers the level that set it.
 *
 * @param noRetryFor failures that use up all retries at once
 */
public record SubscriptionSettings(Map<Option<?>, Setting> resolved, List<Class<? extends Throwable>> noRetryFor) {

    /** For a subscription that has no other bound on its waiting. */
    private static final Duration LONGEST_IDLE_WAIT = Duration.ofSeconds(5);

    /** Returns an option that has a default. */
    public <T extends Comparable<T>> T get(Option<T> option) {
        return find(option).orElseThrow();
    }

    public <T extends Comparable<T>> Optional<T> find(Option<T> option) {
        return Optional.ofNullable(resolved.get(option))
                .map(setting -> option.type().cast(setting.value()));
    }

    public boolean usesBroker() {
        return get(Option.TYPE) == SubscriptionType.STREAM;
    }

    /**
     * The most messages of one stream that are in memory at once: a batch for each worker, and from a broker one more
     * that is read meanwhile. An event-store subscription reads no further ahead, as it promises how far its recorded
     * position lags.
     */
    public int window() {
        return get(Option.MESSAGES_PER_TICK) * (get(Option.CONCURRENCY) + (usesBroker() ? 1 : 0));
    }

    /** The longest that one read waits for a message. */
    public Duration idleWait() {
        Duration blocking = usesBroker() ? get(Option.BLOCKING_TIMEOUT) : LONGEST_IDLE_WAIT;
        return get(Option.TICK_INTERVAL).isZero() ? blocking : Every.shorter(blocking, get(Option.TICK_INTERVAL));
    }

    /** An event-store subscription has no queue in the broker, but never discards a message. */
    public boolean keepsDeadLetters() {
        return get(Option.ENABLE_DLQ) || !usesBroker();
    }

    /** Empty if the handler may take as long as it likes. */
    public Optional<Duration> handlerTimeout() {
        return find(Option.HANDLER_TIMEOUT).filter(limit -> !limit.isZero());
    }

    public boolean hasCircuitBreaker() {
        return find(Option.CIRCUIT_BREAKER_THRESHOLD).orElse(0) > 0;
    }

    /** The built-in bound does not shorten a delay that somebody has chosen. */
    public Duration longestRetryDelay() {
        Duration bound = get(Option.MAX_RETRY_DELAY);
        return requireNonNull(resolved.get(Option.MAX_RETRY_DELAY)).explicit()
                ? bound
                : Every.longer(bound, get(Option.RETRY_DELAY));
    }

    @Override
    public String toString() {
        return resolved.values().stream()
                .map(setting ->
                        setting.option().key() + "=" + Option.spell(setting.value()) + " (" + setting.source() + ")")
                .sorted()
                .collect(Collectors.joining(", "));
    }
}
