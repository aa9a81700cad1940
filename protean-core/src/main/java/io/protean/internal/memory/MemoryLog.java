package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageLog;
import io.protean.internal.persistence.eventsourcing.EventStreams;
import io.protean.internal.persistence.eventsourcing.EventStreams.StoredEvent;
import io.protean.internal.persistence.unitofwork.Conflicts;
import io.protean.internal.support.context.Tenants;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The log in memory. A position is a message's place in commit order, from 1. */
final class MemoryLog implements MessageLog, EventStreams {
    private static final int PAGE = 500;

    private final Supplier<MemoryTransaction> transaction;
    private final MemoryOutbox outbox;
    private final NavigableMap<Long, Message> messages = new TreeMap<>();
    private final Map<Removed, Instant> removed = new HashMap<>();
    private final Map<String, List<StoredEvent>> eventSourced = new HashMap<>();
    private final Map<String, Snapshot> snapshots = new HashMap<>();

    private final Set<String> erasedStreams = new HashSet<>();
    private long lastPosition;
    private long erasureEpoch;

    /** Messages that retention has removed, by their type without its version and by the category of their history. */
    record Removed(MessageType.Kind kind, String type, String category) {}

    MemoryLog(Supplier<MemoryTransaction> transaction, MemoryOutbox outbox) {
        this.transaction = transaction;
        this.outbox = outbox;
    }

    /** The events have no position before the commit, so memory finds them by their ids. */
    @Override
    public List<LoggedEvent> append(List<Message> appended) {
        transaction.get().checkAtCommit(() -> checkVersions(appended));
        transaction.get().onCommit(() -> {
            add(appended);
            appended.forEach(outbox::add);
        });
        return appended.stream()
                .filter(message -> message.type().kind() == MessageType.Kind.EVENT)
                .map(event -> new LoggedEvent(0, event.metadata()))
                .toList();
    }

    @Override
    public void ping() {
        // Memory is always there.
    }

    @Override
    public synchronized Page read(String stream, long after, long through, @Nullable String shape) {
        Snapshot snapshot = Optional.ofNullable(snapshots.get(stream))
                .filter(kept -> kept.shape().equals(shape) && kept.version() <= through)
                .orElse(null);
        long last = Math.min(through, versionOf(stream));
        long first = (snapshot == null ? after : snapshot.version()) + 1;
        if (first > last) {
            return new Page(snapshot, List.of(), false);
        }
        long end = Math.min(last + 1, first + PAGE);
        return new Page(snapshot, List.copyOf(eventsOf(stream).subList((int) first, (int) end)), end <= last);
    }

    @Override
    public synchronized boolean endsAt(String stream, long version) {
        return versionOf(stream) == version;
    }

    private long versionOf(String stream) {
        return eventsOf(stream).size() - 1L;
    }

    @Override
    public void save(Snapshot snapshot, long epoch) {
        transaction.get().onCommit(() -> {
            synchronized (this) {
                if (epoch == erasureEpoch) {
                    snapshots.merge(
                            snapshot.stream(), snapshot, (kept, next) -> kept.version() > next.version() ? kept : next);
                }
            }
        });
    }

    @Override
    public synchronized long erasureEpoch() {
        return erasureEpoch;
    }

    /** The message loses its payload, which is as personal as its body was. */
    synchronized void replace(long position, byte[] body) {
        Message erased = messages.computeIfPresent(
                position,
                (same, was) -> new Message(
                        was.type(),
                        Map.of(),
                        was.metadata(),
                        was.turn(),
                        body,
                        was.destinations(),
                        was.histories(),
                        was.streamVersion()));
        if (erased != null && erased.streamVersion() >= 0) {
            erasedStreams.add(erased.metadata().storedStream());
            eventsOf(erased.metadata().storedStream())
                    .set((int) erased.streamVersion(), new StoredEvent(erased.streamVersion(), body));
        }
    }

    synchronized boolean hasErasedStreams() {
        return !erasedStreams.isEmpty();
    }

    /** Under this lock, it takes no odd epoch in between. */
    synchronized void deleteErasedSnapshots() {
        snapshots.keySet().removeAll(erasedStreams);
        erasedStreams.clear();
        erasureEpoch += 2;
    }

    synchronized void clear() {
        messages.clear();
        removed.clear();
        lastPosition = 0;
        eventSourced.clear();
        snapshots.clear();
    }

    synchronized long lastPosition() {
        return lastPosition;
    }

    /** Null if it has been removed. */
    synchronized @Nullable Message at(long position) {
        return messages.get(position);
    }

    synchronized long remove(Predicate<Message> condition) {
        List<Long> due = messages.keySet().stream()
                .filter(position -> condition.test(messages.get(position)))
                .toList();
        for (long position : due) {
            Message message = requireNonNull(messages.remove(position));
            for (String history : message.histories().isEmpty() ? List.of("") : message.histories()) {
                removed.merge(
                        new Removed(
                                message.type().kind(),
                                MessageType.withoutVersion(message.metadata().type()),
                                Tenants.categoryOf(history)),
                        message.metadata().time(),
                        BinaryOperator.maxBy(Comparator.naturalOrder()));
            }
        }
        return due.size();
    }

    synchronized Optional<Instant> removedThrough(Predicate<Removed> among) {
        return removed.entrySet().stream()
                .filter(each -> among.test(each.getKey()))
                .map(Map.Entry::getValue)
                .max(Comparator.naturalOrder());
    }

    synchronized List<Message> after(long position) {
        return List.copyOf(messages.tailMap(position, false).values());
    }

    private synchronized void checkVersions(List<Message> appended) {
        Map<String, Long> reached = new HashMap<>();
        for (Message event : appended) {
            String stream = event.metadata().storedStream();
            if (event.streamVersion() >= 0) {
                if (event.streamVersion() != reached.getOrDefault(stream, versionOf(stream)) + 1) {
                    throw Conflicts.versionTaken(event);
                }
                reached.put(stream, event.streamVersion());
            }
        }
    }

    private synchronized void add(List<Message> appended) {
        appended.forEach(message -> messages.put(++lastPosition, message));
        appended.stream()
                .filter(event -> event.streamVersion() >= 0)
                .forEach(event -> eventSourced
                        .computeIfAbsent(event.metadata().storedStream(), first -> new ArrayList<>())
                        .add(new StoredEvent(event.streamVersion(), event.body())));
    }

    private List<StoredEvent> eventsOf(String stream) {
        return eventSourced.getOrDefault(stream, List.of());
    }
}
