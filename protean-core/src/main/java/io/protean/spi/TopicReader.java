package io.protean.spi;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Reads a share of one topic's partitions. It is used by one thread at a time, and closed after any exception. */
public interface TopicReader extends AutoCloseable {

    /**
     * Returns the next records, each partition's in order, and only those that their sender has committed. If there are
     * none, it waits for some, and may give up early only if it has done other work. Partitions that are added to the topic are read from their start. It fails,
     * at once or within a few timeouts, if the topic is missing or the server does not answer.
     */
    Batch read(int max, Duration wait) throws InterruptedException;

    /** Tells the server how far the group has come, for its own tools to show. It need not wait, and may be lost. */
    void acknowledge(List<Position> positions);

    /** Returns promptly, also while the server is down, and never fails. */
    @Override
    void close();

    /** One of {@code count} readers, which together read every partition once. */
    record Share(int index, int count) {

        public boolean includes(int partition) {
            return partition % count == index;
        }
    }

    /**
     * A place in a partition. A reader that starts there gets the record with that offset first, or the next that exists.
     *
     * @param generation changes when a topic is deleted and made again. A position from another one stands for the start
     */
    record Position(int partition, long offset, String generation) {}

    /**
     * A record, with its place.
     *
     * @param time as the server has it, and the same each time that the record is read
     */
    record Received(Position position, Instant time, TopicRecord content) {}

    /**
     * The outcome of one read.
     *
     * @param reached where the next read goes on, for each partition of the share whose start is known by now
     */
    record Batch(List<Received> records, List<Position> reached) {}
}
