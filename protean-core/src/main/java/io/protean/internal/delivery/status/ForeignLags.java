package io.protean.internal.delivery.status;

import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.model.message.Destination;
import io.protean.internal.support.concurrent.Loop;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import org.slf4j.LoggerFactory;

/** Asks the brokers how far subscribers are behind. It has a loop of its own, so that one that hangs hides no other lag. */
public final class ForeignLags implements Loop.Step {
    private static final Duration INTERVAL = Duration.ofSeconds(2);
    private static final Duration LONGEST_TRUST = Duration.ofSeconds(15);

    private final List<Subscription> subscribers;
    private final BiFunction<String, Destination, OptionalLong> backlogs;
    private final Clock clock;
    private final Map<List<String>, Answer> answers = new ConcurrentHashMap<>();

    /** Entries of other types leave no mark in the database, so a fall of the lag is the only sign of those. */
    private record Answer(long lag, long falls, Instant at) {}

    /**
     * Creates the step.
     *
     * @param backlogs asks a broker how far a subscription is behind on one of its streams
     */
    public ForeignLags(
            List<Subscription> declared, BiFunction<String, Destination, OptionalLong> backlogs, Clock clock) {
        this.subscribers = declared.stream().filter(Subscription::isSubscriber).toList();
        this.backlogs = backlogs;
        this.clock = clock;
    }

    @Override
    public Duration run() {
        for (Subscription subscriber : subscribers) {
            subscriber.brokerStreams().forEach(stream -> ask(subscriber.name(), stream));
        }
        return subscribers.isEmpty() ? Loop.UNTIL_SIGNALLED : INTERVAL;
    }

    Backlogs.Lane complete(Backlogs.Lane lane) {
        Answer answer = answers.get(List.of(lane.subscription(), lane.broker(), lane.stream()));
        return answer == null || answer.at().plus(LONGEST_TRUST).isBefore(clock.instant())
                ? lane
                : lane.withLag(answer.lag(), answer.falls());
    }

    private void ask(String subscriber, Destination stream) {
        try {
            backlogs.apply(subscriber, stream)
                    .ifPresent(lag -> answers.merge(
                            List.of(subscriber, stream.broker(), stream.stream()),
                            new Answer(lag, 0, clock.instant()),
                            (before, now) -> new Answer(lag, before.falls() + (lag < before.lag() ? 1 : 0), now.at())));
        } catch (RuntimeException down) {
            // Its reader reports the outage. This lag becomes unknown, and the others are still asked for.
            LoggerFactory.getLogger(ForeignLags.class).debug("The broker {} did not tell a lag", stream.broker(), down);
        }
    }
}
