package io.protean.internal.persistence.eventsourcing;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The log as event-sourced aggregates read it, with their snapshots. Calls are part of the thread's transaction. */
public interface EventStreams {
    /**
     * Returns the first events of a stream in a range of versions: at least one if there is any, but a bounded number.
     *
     * @param shape if given, the page starts with the snapshot of this shape, unless that is past the range
     */
    Page read(String stream, long after, long through, @Nullable String shape);

    /** Whether a stream's last event has this version. */
    boolean endsAt(String stream, long version);

    /** Keeps a snapshot, unless there is a later one of the same shape, or the aggregate was loaded in an earlier epoch. */
    void save(Snapshot snapshot, long erasureEpoch);

    /** See {@link ErasureEpoch}. */
    long erasureEpoch();

    /**
     * A part of a stream.
     *
     * @param cutOff whether more events of the range may follow
     */
    record Page(@Nullable Snapshot snapshot, List<StoredEvent> events, boolean cutOff) {}

    @SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
    record StoredEvent(long version, byte[] body) {}

    /**
     * The state after the event of this version.
     *
     * @param shape a digest of the class that it was taken from
     */
    record Snapshot(String stream, String shape, long version, String state) {}
}
