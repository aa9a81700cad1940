package io.protean.internal.memory;

import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.subscription.Feed;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What is waiting in memory. */
record MemoryBacklogs(MemoryOutbox streams, MemoryInbox inbox, Replays replays, MemorySubscriptions leases, Clock clock)
        implements Backlogs {
    @Override
    public List<Lane> lanes() {
        return streams.subscriptions().stream()
                .flatMap(name -> streams.feedsOf(name).stream().map(feed -> laneOf(name, feed)))
                .toList();
    }

    @Override
    public Map<String, List<String>> owners() {
        return streams.subscriptions().stream()
                .collect(Collectors.toMap(name -> name, name -> List.of(leases.owner())));
    }

    @Override
    public List<StreamStatus> outbox() {
        return streams.statuses();
    }

    private Lane laneOf(String subscription, Feed feed) {
        Instant now = clock.instant();
        MemoryInbox.FeedState state = inbox.stateOf(feed);
        MemoryOutbox.Behind behind = streams.behind(feed.id());
        Long lag = switch (feed.kind()) {
            case OWN_STREAM -> Math.max(0, behind.events() - state.marksAhead());
            case LOG ->
                replays.find(subscription)
                        .filter(replay -> !replay.finished())
                        .map(replay -> Math.max(1, replay.through() - replay.reached()))
                        .orElse(0L);
            case SCHEDULE -> 0L;
            case OTHER_SERVICE -> null;
        };
        Instant oldest = Stream.of(behind.events() > state.marksAhead() ? behind.since() : null, state.dueSince())
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder())
                .orElse(now);
        return new Lane(
                subscription,
                feed.broker(),
                feed.stream(),
                feed.backfill(),
                lag,
                Math.max(0, Duration.between(oldest, now).toMillis() / 1000.0),
                state.held(),
                state.heldAggregates(),
                state.due(),
                state.scheduled(),
                inbox.deadLetters().count(letter -> letter.feedId() == feed.id()),
                feed.handled() + state.marksAhead() + "/" + state.dueSince() + "/" + state.foreignMarks(),
                state.failing());
    }
}
