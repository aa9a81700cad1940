package io.protean.internal.memory;

import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.delivery.topic.Publications;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Publications in memory. There is one replica, which always has the turn. */
final class MemoryPublications implements Publications {

    private final MemoryOutbox outbox;
    private final Clock clock;
    private final Map<Integer, NavigableMap<Long, Waiting>> parked = new HashMap<>();
    private final Map<Integer, String> refusals = new HashMap<>();

    private record Waiting(Parked event, Instant due) {}

    MemoryPublications(MemoryOutbox outbox, Clock clock) {
        this.outbox = outbox;
        this.clock = clock;
    }

    @Override
    public String originOf(int streamId) {
        return outbox.describe(streamId).timeline();
    }

    @Override
    public synchronized Standing take(Turn turn) {
        return new Standing(
                outbox.describe(turn.streamId()),
                true,
                !parkedOn(turn.streamId()).isEmpty());
    }

    @Override
    public void renew(String replica, Duration timeout) {}

    @Override
    public synchronized void release(Turn turn, @Nullable String refusal) {
        if (refusal != null) {
            refusals.put(turn.streamId(), refusal);
            changed(turn.streamId());
        }
    }

    @Override
    public synchronized boolean advance(
            Turn turn, OutboxStream from, long through, List<Parked> events, Duration retryAfter) {
        events.forEach(event -> parkedOn(from.id())
                .put(
                        event.position(),
                        new Waiting(event, clock.instant().plus(event.cause() == null ? Duration.ZERO : retryAfter))));
        refusals.remove(from.id());
        changed(from.id());
        outbox.markPublished(from, through);
        return true;
    }

    @Override
    public synchronized Set<Long> parkedKeys(int streamId, List<Long> keys) {
        return eventsOn(streamId).map(Parked::key).filter(keys::contains).collect(Collectors.toSet());
    }

    @Override
    public synchronized List<Parked> due(int streamId, int max) {
        Map<Long, Waiting> firsts = new HashMap<>();
        parkedOn(streamId)
                .values()
                .forEach(each -> firsts.putIfAbsent(each.event().key(), each));
        return firsts.values().stream()
                .filter(first -> !first.due().isAfter(clock.instant()))
                .min(Comparator.comparing(Waiting::due))
                .map(first -> eventsOn(streamId)
                        .filter(event -> event.key() == first.event().key())
                        .limit(max)
                        .toList())
                .orElse(List.of());
    }

    @Override
    public synchronized void postpone(OutboxStream stream, long position, String cause, Duration retryAfter) {
        parkedOn(stream.id())
                .computeIfPresent(
                        position,
                        (same, known) -> new Waiting(
                                new Parked(
                                        position,
                                        known.event().key(),
                                        known.event().messageId(),
                                        cause),
                                clock.instant().plus(retryAfter)));
        refusals.remove(stream.id());
        changed(stream.id());
    }

    @Override
    public synchronized void unpark(OutboxStream stream, List<Long> positions) {
        positions.forEach(parkedOn(stream.id())::remove);
        refusals.remove(stream.id());
        changed(stream.id());
    }

    @Override
    public synchronized boolean skip(String messageId) {
        boolean found = false;
        for (int streamId : parked.keySet()) {
            found |= parkedOn(streamId)
                    .values()
                    .removeIf(each -> each.event().cause() != null
                            && each.event().messageId().equals(messageId));
            changed(streamId);
        }
        return found;
    }

    private void changed(int streamId) {
        String ofEvent = eventsOn(streamId)
                .map(Parked::cause)
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
        outbox.noteParked(streamId, List.copyOf(parkedOn(streamId).keySet()), refusals.getOrDefault(streamId, ofEvent));
    }

    private Stream<Parked> eventsOn(int streamId) {
        return parkedOn(streamId).values().stream().map(Waiting::event);
    }

    private NavigableMap<Long, Waiting> parkedOn(int streamId) {
        return parked.computeIfAbsent(streamId, first -> new TreeMap<>());
    }
}
