package io.protean.internal.delivery.status;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.protean.internal.delivery.control.Halt;
import io.protean.internal.delivery.status.Backlogs.Lane;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.SubscriptionSettings;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** One subscription at one moment. */
public record SubscriptionStatus(
        String name,
        List<String> owners,
        List<Lane> lanes,
        @JsonUnwrapped Halt halt,
        boolean stalled) {
    /** A setting's value, with the place that set it. */
    public record Resolved(String value, String source) {}

    /** Returns them by name, with none of them stalled. */
    public static List<SubscriptionStatus> allOf(
            List<Lane> lanes, Map<String, List<String>> owners, Map<String, Halt> halts) {
        return new TreeMap<>(owners)
                .entrySet().stream()
                        .map(owned -> new SubscriptionStatus(
                                owned.getKey(),
                                owned.getValue(),
                                lanes.stream()
                                        .filter(lane -> lane.subscription().equals(owned.getKey()))
                                        .toList(),
                                halts.getOrDefault(owned.getKey(), Halt.NONE),
                                false))
                        .toList();
    }

    public static Map<String, Resolved> resolved(SubscriptionSettings settings) {
        Map<String, Resolved> byKey = new TreeMap<>();
        settings.resolved()
                .forEach((option, setting) ->
                        byKey.put(option.key(), new Resolved(Option.spell(setting.value()), setting.source())));
        return byKey;
    }

    /** Null if it is not known for some lane. */
    @JsonProperty
    public @Nullable Long lag() {
        return lanes.stream().anyMatch(lane -> lane.lag() == null) ? null : sum(lane -> requireNonNull(lane.lag()));
    }

    @JsonProperty
    public double lagSeconds() {
        return lanes.stream().mapToDouble(Lane::lagSeconds).max().orElse(0);
    }

    @JsonProperty
    public long held() {
        return sum(Lane::held);
    }

    @JsonProperty
    public long heldAggregates() {
        return sum(Lane::heldAggregates);
    }

    @JsonProperty
    public long scheduled() {
        return sum(Lane::scheduled);
    }

    @JsonProperty
    public long deadLetters() {
        return sum(Lane::deadLetters);
    }

    @JsonProperty
    public String state() {
        if (owners.isEmpty()) {
            return "new";
        }
        if (halt.pausedAt() != null) {
            return "paused";
        }
        if (stalled) {
            return "stalled";
        }
        if (owners.contains("")) {
            return "no owner";
        }
        if (halt.breaker() != null) {
            return "circuit open";
        }
        return lanes.stream().anyMatch(lane -> lane.isLog() && requireNonNullElse(lane.lag(), 0L) > 0)
                ? "replaying"
                : "running";
    }

    /** A message that waits for its retry delay is no backlog. */
    boolean hasBacklog() {
        return sum(lane -> requireNonNullElse(lane.lag(), 0L) + lane.due()) > 0;
    }

    private long sum(ToLongFunction<Lane> value) {
        return lanes.stream().mapToLong(value).sum();
    }
}
