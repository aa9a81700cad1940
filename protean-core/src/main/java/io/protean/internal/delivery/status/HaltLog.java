package io.protean.internal.delivery.status;

import io.protean.internal.delivery.control.Halt;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Says in every replica's log which subscriptions wait on purpose: when that begins and ends, and now and then in between. */
public final class HaltLog implements Consumer<StatusWatch.Sample> {

    private static final Logger logger = LoggerFactory.getLogger(HaltLog.class);
    private static final Duration REMINDER_INTERVAL = Duration.ofMinutes(15);

    private final Map<Key, Instant> lastSaid = new HashMap<>();

    private record Key(String subscription, String ending) {}

    @Override
    public synchronized void accept(StatusWatch.Sample sample) {
        Map<Key, String> present = new LinkedHashMap<>();
        sample.subscriptions().forEach(status -> describe(status, present));
        present.forEach((key, text) -> {
            Instant said = lastSaid.get(key);
            if (said == null || said.plus(REMINDER_INTERVAL).isBefore(sample.at())) {
                lastSaid.put(key, sample.at());
                logger.warn("{} {}", key.subscription(), text);
            }
        });
        for (Key key : List.copyOf(lastSaid.keySet())) {
            if (!present.containsKey(key)) {
                lastSaid.remove(key);
                logger.info("{} {}", key.subscription(), key.ending());
            }
        }
    }

    private static void describe(SubscriptionStatus status, Map<Key, String> into) {
        String name = status.name();
        Halt.OpenBreaker breaker = status.halt().breaker();
        if (status.halt().pausedAt() != null) {
            into.put(
                    new Key(name, "is no longer paused"),
                    "is paused, since " + status.halt().pausedAt()
                            + ". Its messages wait for: protean subscriptions resume " + name);
        }
        if (breaker != null) {
            into.put(
                    new Key(name, "no longer has an open circuit breaker"),
                    "has an open circuit breaker, since " + breaker.openedAt()
                            + ". Its messages wait until a probe succeeds. If that is no outage, see protean held list, and give up on the bad ones: "
                            + breaker.cause());
        }
        if (status.heldAggregates() > 0) {
            into.put(
                    new Key(name, "no longer holds an aggregate"),
                    "holds " + status.heldAggregates()
                            + " aggregate(s) behind dead letters. Their events wait until those are"
                            + " replayed or purged: protean dlq list --subscription " + name);
        }
    }
}
