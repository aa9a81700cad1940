package io.protean.internal.persistence.eventsourcing;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageLog;
import io.protean.internal.persistence.eventsourcing.EventStreams.StoredEvent;
import io.protean.internal.persistence.unitofwork.Conflicts;
import io.protean.internal.persistence.unitofwork.StoreUnavailable;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.spi.EventStore;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An application's own event store, as the place that aggregates are loaded from. The log keeps a copy of each event. */
public record ExternalStreams(EventStore store, MessageLog log, Supplier<UnitOfWork> currentWork)
        implements EventStreams, MessageLog {
    private static final int PAGE = 500;

    /** The store gets its share last, since that cannot be taken back. */
    @Override
    public List<LoggedEvent> append(List<Message> messages) {
        List<LoggedEvent> logged =
                log.append(messages.stream().map(Message::withoutStreamVersion).toList());
        List<Message> sourced = messages.stream()
                .filter(message -> message.streamVersion() >= 0)
                .toList();
        if (!sourced.isEmpty()) {
            UnitOfWork work = currentWork.get();
            work.hooks().lastBeforeCommit(() -> {
                appendToStore(sourced);
                work.hooks().partlyCommitted();
            });
        }
        return logged;
    }

    private void appendToStore(List<Message> sourced) {
        List<EventStore.Event> events = sourced.stream()
                .map(event -> new EventStore.Event(
                        event.metadata().storedStream(), event.streamVersion(), new String(event.body(), UTF_8)))
                .toList();
        if (!call(() -> store.append(events))) {
            throw Conflicts.versionTaken(sourced.stream()
                    .filter(event -> !read(event.metadata().storedStream(), event.streamVersion())
                            .isEmpty())
                    .findFirst()
                    .orElse(sourced.get(0)));
        }
    }

    @Override
    public void ping() {
        log.ping();
    }

    @Override
    public Page read(String stream, long after, long through, @Nullable String shape) {
        Optional<Snapshot> snapshot = Optional.ofNullable(shape)
                .flatMap(wanted -> find(stream, wanted))
                .filter(kept -> kept.version() <= through);
        List<StoredEvent> events = read(stream, snapshot.map(Snapshot::version).orElse(after) + 1).stream()
                .filter(event -> event.version() <= through)
                .map(event -> new StoredEvent(event.version(), event.body().getBytes(UTF_8)))
                .toList();
        // The store may cut a page short, so only an empty one shows the end.
        return new Page(snapshot.orElse(null), events, !events.isEmpty());
    }

    @Override
    public boolean endsAt(String stream, long version) {
        List<EventStore.Event> last = read(stream, version);
        return last.size() == 1 && read(stream, version + 1).isEmpty();
    }

    @Override
    public long erasureEpoch() {
        return 0; // Nothing is erased from such a store.
    }

    @Override
    public void save(Snapshot snapshot, long erasureEpoch) {
        store.snapshots()
                .ifPresent(kept -> call(() -> {
                    kept.save(snapshot.stream(), snapshot.shape(), snapshot.version() + " " + snapshot.state());
                    return snapshot;
                }));
    }

    private Optional<Snapshot> find(String stream, String shape) {
        return call(() -> store.snapshots().flatMap(kept -> kept.find(stream, shape)))
                .map(text -> text.split(" ", 2))
                .filter(parts -> parts.length == 2 && parts[0].matches("\\d{1,18}"))
                .map(parts -> new Snapshot(stream, shape, Long.parseLong(parts[0]), parts[1]));
    }

    private List<EventStore.Event> read(String stream, long from) {
        return call(() -> store.read(stream, from, PAGE));
    }

    private <R> R call(Supplier<R> access) {
        try {
            return access.get();
        } catch (RuntimeException failure) {
            try {
                store.ping();
            } catch (RuntimeException down) {
                throw new StoreUnavailable("The event store", failure);
            }
            throw failure;
        }
    }
}
