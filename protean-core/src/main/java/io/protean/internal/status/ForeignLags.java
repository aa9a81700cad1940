package io.protean.internal.status;

import static java.util.Objects.requireNonNull;

import io.protean.internal.loop.Loop;
import io.protean.internal.subscription.Subscription;
import io.protean.spi.Broker;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Asks the brokers how far subscribers are behind. It has a loop of its own, so that one that hangs hides no other lag. */
public final class ForeignLags implements Loop.Step {
    private static final Duration INTERVAL = Duration.ofSeconds(2);
    private static final Duration LONGEST_TRUST = Duration.ofSeconds(15);

    private final List<Subscription> subscribers;
    private final Map<String, Broker> brokers;
    private final Clock clock;
    private final Map<List<String>, Answer> answers = new ConcurrentHashMap<>();

    private record Answer(long lag, Instant at) {}

    public ForeignLags(List<Subscription> declared, Map<String, Broker> brokers, Clock clock) {
        this.subscribers = declared.stream()
                .filter(subscription -> subscription.streams().isEmpty()
                        && subscription.brokerStreams().findAny().isPresent())
                .toList();
        this.brokers = brokers;
        this.clock = clock;
    }

    @Override
    public Duration run() {
        subscribers.forEach(subscriber -> subscriber
                .brokerStreams()
                .forEach(stream -> requireNonNull(brokers.get(stream.broker()))
                        .backlog(stream.stream(), subscriber.name())
                        .ifPresent(lag -> answers.put(
                                List.of(subscriber.name(), stream.broker(), stream.stream()),
                                new Answer(lag, clock.instant())))));
        return subscribers.isEmpty() ? Loop.UNTIL_SIGNALLED : INTERVAL;
    }

    @Nullable
    Long of(Backlogs.Lane lane) {
        Answer answer = answers.get(List.of(lane.subscription(), lane.broker(), lane.stream()));
        return answer == null || answer.at().plus(LONGEST_TRUST).isBefore(clock.instant()) ? null : answer.lag();
    }
}
