package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.broker.RewritableStreams;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.spi.Broker;
import io.protean.spi.StreamConsumer;
import io.protean.spi.StreamConsumer.Entry;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Streams and consumer groups in memory. Entry ids count up from 1. */
public final class MemoryBroker implements Broker, RewritableStreams {

    private final Clock clock;
    private final Map<String, MemoryStream> streams = new HashMap<>();

    private static final class MemoryStream {
        final NavigableMap<Long, Stored> entries = new TreeMap<>();
        final Map<String, Group> groups = new HashMap<>();
        final Map<String, Long> reachedByTimeline = new HashMap<>();
        long lastId;
    }

    private static final class Group {
        final NavigableSet<Long> pending = new TreeSet<>();
        long lastDelivered;

        long firstNeeded() {
            return pending.isEmpty() ? lastDelivered + 1 : pending.first();
        }
    }

    private record Stored(Entry entry, Instant time) {}

    public MemoryBroker(Clock clock) {
        this.clock = clock;
    }

    @Override
    public synchronized long publish(String name, Run run) {
        MemoryStream stream = stream(name);
        long reached = Math.max(run.settled(), stream.reachedByTimeline.getOrDefault(run.timeline(), 0L));
        while (reached + 1 >= run.first()
                && reached + 1 < run.first() + run.bodies().size()) {
            byte[] body = run.bodies().get((int) (++reached - run.first()));
            if (body.length > 0) {
                append(name, body);
            }
        }
        stream.reachedByTimeline.put(run.timeline(), reached);
        return reached;
    }

    private void append(String name, byte[] body) {
        MemoryStream stream = stream(name);
        long id = ++stream.lastId;
        stream.entries.put(id, new Stored(new Entry(Long.toString(id), body), clock.instant()));
        notifyAll();
    }

    @Override
    public synchronized StreamConsumer consume(String name, String group, String consumer) {
        MemoryStream stream = stream(name);
        return new Member(stream, stream.groups.computeIfAbsent(group, first -> new Group()));
    }

    @Override
    public synchronized boolean trim(String name, Trim trim) {
        MemoryStream stream = stream(name);
        if (stream.groups.keySet().containsAll(trim.groups())) {
            long needed = stream.groups.values().stream()
                    .mapToLong(Group::firstNeeded)
                    .min()
                    .orElse(Long.MAX_VALUE);
            Instant keepFrom =
                    stream.groups.isEmpty() ? trim.keepUnreadFrom() : requireNonNullElse(trim.keepFrom(), Instant.MAX);
            stream.entries
                    .headMap(needed)
                    .values()
                    .removeIf(stored -> stored.time().isBefore(keepFrom));
        }
        return false;
    }

    @Override
    public synchronized void dropGroups(String name, String subscription) {
        stream(name).groups.remove(subscription);
    }

    @Override
    public synchronized long lengthOf(String name) {
        return stream(name).entries.size();
    }

    @Override
    public synchronized List<Entry> entriesOf(String name, @Nullable String after, int max, long limit) {
        return stream(name).entries.tailMap(after == null ? 0 : Long.parseLong(after), false).values().stream()
                .limit(max)
                .map(Stored::entry)
                .toList();
    }

    /** The entry keeps its place, since here it can be changed. */
    @Override
    public synchronized Optional<String> replace(String name, String id, byte[] body) {
        stream(name)
                .entries
                .computeIfPresent(Long.valueOf(id), (key, stored) -> new Stored(new Entry(id, body), stored.time()));
        return Optional.empty();
    }

    @Override
    public void ping() {
        // Memory is always there.
    }

    private MemoryStream stream(String name) {
        return streams.computeIfAbsent(name, first -> new MemoryStream());
    }

    private final class Member implements StreamConsumer {

        private final MemoryStream stream;
        private final Group group;

        Member(MemoryStream stream, Group group) {
            this.stream = stream;
            this.group = group;
        }

        @Override
        public List<Entry> read(int max, Duration wait) throws InterruptedException {
            Deadline deadline = Deadline.in(wait);
            synchronized (MemoryBroker.this) {
                while (stream.entries.higherKey(group.lastDelivered) == null && !deadline.hasPassed()) {
                    TimeUnit.NANOSECONDS.timedWait(
                            MemoryBroker.this, deadline.remaining().toNanos());
                }
                List<Long> ids = stream.entries.tailMap(group.lastDelivered, false).keySet().stream()
                        .limit(max)
                        .toList();
                group.pending.addAll(ids);
                group.lastDelivered = ids.isEmpty() ? group.lastDelivered : ids.get(ids.size() - 1);
                return entries(ids);
            }
        }

        @Override
        public Reclaimed reclaim(@Nullable String from, int max) {
            synchronized (MemoryBroker.this) {
                List<Long> ids = group.pending.tailSet(from == null ? 0 : Long.parseLong(from)).stream()
                        .limit(max)
                        .toList();
                return new Reclaimed(entries(ids), ids.size() < max ? null : Long.toString(ids.get(max - 1) + 1));
            }
        }

        @Override
        public void acknowledge(List<String> entryIds) {
            synchronized (MemoryBroker.this) {
                entryIds.forEach(id -> group.pending.remove(Long.valueOf(id)));
            }
        }

        @Override
        public void close() {
            // It holds nothing.
        }

        private List<Entry> entries(List<Long> ids) {
            return ids.stream()
                    .map(id -> requireNonNull(stream.entries.get(id)).entry())
                    .toList();
        }
    }
}
