package io.protean.internal.broker;

import java.time.Instant;
import java.util.List;

/** Carries messages on streams that consumer groups read. It may lose any of them: the database is the record. */
public interface Broker {

    /**
     * Appends those entries of a run that the stream has not had, atomically, and only if that leaves no gap. So any
     * number of relays can publish to one stream, and a broker that has lost entries asks for them again.
     *
     * @return the position through which the stream is now complete
     */
    long publish(String stream, Run run);

    /** Joins a group, which is created at the start of the stream if it is missing. */
    StreamConsumer consume(String stream, String group, String consumer);

    /**
     * Removes some of the entries that every group has acknowledged.
     *
     * @param groups must all exist, or nothing is removed
     * @param unreadBefore if nothing reads the stream, its entries from before this time are removed
     * @return whether there may be more to remove
     */
    boolean trim(String stream, List<String> groups, Instant unreadBefore);

    /** Fails if the broker does not answer. */
    void ping();

    /**
     * Messages with consecutive positions.
     *
     * @param timeline what the positions are relative to
     * @param settled the position through which nobody needs the stream any more
     * @param first the position of the first body
     * @param bodies an empty one takes up its position, and is not appended
     */
    record Run(String timeline, long settled, long first, List<byte[]> bodies) {}
}
