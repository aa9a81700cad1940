package io.protean.internal.persistence.eventsourcing;

import io.protean.internal.persistence.eventsourcing.EventStreams.StoredEvent;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * What a replica knows of one aggregate at one committed version. Many threads share it. Its counters are hints, so a
 * lost update costs at most a read or a snapshot.
 */
final class CachedAggregate {
    /** Where two replicas take commands at random, so many in a row go to the same one less than once in a hundred. */
    private static final int CHECKS_TO_REGAIN_TRUST = 8;

    private static final int OWN_BYTES = 320;
    private static final int BYTES_OF_AN_EVENT = 48;

    private final long epoch;
    private final long version;
    private final @Nullable String lastEventId;

    /** The ids of the events that this replica has appended right after this version, or is about to. */
    private final Queue<String> ownSuccessors = new ConcurrentLinkedQueue<>();

    private volatile State state = State.NONE;
    private volatile long snapshotVersion;
    private volatile int checksDue;

    /**
     * An earlier state and the events since.
     *
     * @param pristine is only ever copied, so no code of the application has seen it; null if the events are all there are
     */
    record State(@Nullable Object pristine, long bytes, List<StoredEvent> unapplied) {
        static final State NONE = new State(null, 0, List.of());
    }

    /** The id is null where a snapshot has given the whole state. */
    CachedAggregate(long epoch, long version, @Nullable String lastEventId, long snapshotVersion) {
        this.epoch = epoch;
        this.version = version;
        this.lastEventId = lastEventId;
        this.snapshotVersion = snapshotVersion;
    }

    static CachedAggregate beforeFirstEvent(long epoch) {
        return new CachedAggregate(epoch, -1, null, -1);
    }

    /** Returns the entry for the version that these committed events lead to. */
    CachedAggregate followedBy(List<StoredEvent> events, String idOfLast) {
        State known = state;
        List<StoredEvent> unapplied = new ArrayList<>(known.unapplied().size() + events.size());
        unapplied.addAll(known.unapplied());
        long bytes = known.bytes();
        for (StoredEvent event : events) {
            unapplied.add(event);
            bytes += BYTES_OF_AN_EVENT + event.body().length;
        }
        CachedAggregate next = new CachedAggregate(epoch, version + events.size(), idOfLast, snapshotVersion);
        next.state = new State(known.pristine(), bytes, unapplied);
        next.checksDue = checksDue;
        return next;
    }

    /** The {@link ErasureEpoch} in which its first event was read. */
    long epoch() {
        return epoch;
    }

    long version() {
        return version;
    }

    @Nullable
    String lastEventId() {
        return lastEventId;
    }

    State state() {
        return state;
    }

    void keep(StateCopier.Copy pristine) {
        state = new State(pristine.root(), pristine.bytes(), List.of());
    }

    long bytes() {
        return OWN_BYTES + state.bytes();
    }

    long eventsSinceSnapshot() {
        return version - snapshotVersion;
    }

    void snapshotTaken() {
        snapshotVersion = version;
    }

    Queue<String> ownSuccessors() {
        return ownSuccessors;
    }

    /** Whether nothing suggests that the log has moved on. */
    boolean isTrusted() {
        return checksDue == 0 && ownSuccessors.isEmpty();
    }

    /** Another replica writes this aggregate, and will probably do so again. */
    void foundStale() {
        checksDue = CHECKS_TO_REGAIN_TRUST;
    }

    void foundCurrent() {
        int due = checksDue;
        checksDue = Math.max(0, due - 1);
    }
}
