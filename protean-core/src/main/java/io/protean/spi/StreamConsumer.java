package io.protean.spi;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One consumer of a group. It is used by one thread at a time, and is replaced after any failure. */
public interface StreamConsumer extends AutoCloseable {

    /** Returns entries that the group has not been given before, and waits if there is none. */
    List<Entry> read(int max, Duration wait) throws InterruptedException;

    /**
     * Takes over entries that were given to any consumer of the group and not acknowledged, oldest first. Other
     * consumers are forgotten once they have none left.
     *
     * @param from the cursor that the previous page returned, or null to start over
     */
    Reclaimed reclaim(@Nullable String from, int max);

    /** Takes entries off the group's pending list. An id that is not on it is ignored. */
    void acknowledge(List<String> entryIds);

    @Override
    void close();

    /** A message, with the id that the broker gave it. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
    record Entry(String id, byte[] body) {}

    /**
     * A page of unacknowledged entries.
     *
     * @param next where the next page starts, or null after the last
     */
    record Reclaimed(List<Entry> entries, @Nullable String next) {}
}
