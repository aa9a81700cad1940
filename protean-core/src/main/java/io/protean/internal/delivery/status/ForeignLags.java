package io.protean.internal.delivery.status;

import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.model.message.Destination;
import io.protean.internal.support.concurrent.BackgroundTasks;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** Asks the brokers how far subscribers are behind. Each broker has a loop of its own, so that one that hangs hides no other lag. */
public final class ForeignLags {

    private static final Duration INTERVAL = Duration.ofSeconds(2);
    private static final Duration LONGEST_TRUST = Duration.ofSeconds(15);

    private final List<Subscription> subscribers;
    private final BiFunction<Subscription, Destination, Optional<Reading>> brokers;
    private final Clock clock;
    private final Map<List<String>, Answer> answers = new ConcurrentHashMap<>();

    /**
     * What a broker says about one subscriber on one stream.
     *
     * @param waiting has a text for each of the subscriber's partitions that is behind, which changes when that one moves
     */
    public record Reading(long lag, List<String> waiting) {}

    /**
     * The last reading. Entries of other types leave no mark in the database, so a fall of the lag is the only sign of those.
     *
     * @param waiting with the one that has stood longest first
     */
    private record Answer(long lag, long falls, List<String> waiting, Instant at) {

        Answer followedBy(Answer next) {
            List<String> oldestFirst = Stream.concat(
                            waiting.stream().filter(next.waiting::contains), next.waiting.stream())
                    .distinct()
                    .toList();
            return new Answer(next.lag, falls + (next.lag < lag ? 1 : 0), oldestFirst, next.at);
        }
    }

    public ForeignLags(
            List<Subscription> declared,
            BiFunction<Subscription, Destination, Optional<Reading>> brokers,
            Clock clock) {
        this.subscribers = declared.stream().filter(Subscription::isSubscriber).toList();
        this.brokers = brokers;
        this.clock = clock;
    }

    public Stream<BackgroundTasks.Task> tasks() {
        return subscribers.stream()
                .flatMap(Subscription::brokerStreams)
                .map(Destination::broker)
                .distinct()
                .map(broker -> new BackgroundTasks.Task("foreign-lags-" + broker, () -> askAll(broker)));
    }

    Backlogs.Lane complete(Backlogs.Lane lane) {
        Answer answer = answers.get(List.of(lane.subscription(), lane.broker(), lane.stream()));
        return answer == null || answer.at().plus(LONGEST_TRUST).isBefore(clock.instant())
                ? lane
                : lane.withLag(
                        answer.lag(),
                        answer.falls(),
                        answer.waiting().stream().findFirst().orElse(""));
    }

    private Duration askAll(String broker) {
        for (Subscription subscriber : subscribers) {
            subscriber
                    .brokerStreams()
                    .filter(stream -> stream.broker().equals(broker))
                    .forEach(stream -> ask(subscriber, stream));
        }
        return INTERVAL;
    }

    private void ask(Subscription subscriber, Destination stream) {
        try {
            brokers.apply(subscriber, stream)
                    .ifPresent(reading -> answers.merge(
                            List.of(subscriber.name(), stream.broker(), stream.stream()),
                            new Answer(reading.lag(), 0, reading.waiting(), clock.instant()),
                            Answer::followedBy));
        } catch (RuntimeException down) {
            // Its reader reports the outage. This lag becomes unknown, and the others are still asked for.
            LoggerFactory.getLogger(ForeignLags.class).debug("The broker {} did not tell a lag", stream.broker(), down);
        }
    }
}
