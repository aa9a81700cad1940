package io.protean.spi;

import java.time.Instant;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * Carries messages on streams that consumer groups read. It may lose any of them: the database is the record.
 * Register one as a bean, and it takes the place of Redis for the domain's own streams. It is shared between threads.
 */
public interface Broker {

    /**
     * Appends those entries of a run that the stream has not had, atomically, and only if that leaves no gap. So any
     * number of relays can publish to one stream, and a broker that has lost entries asks for them again.
     *
     * @return the position through which the stream is now complete
     */
    long publish(String stream, Run run);

    /** Is called at startup, and fails if the broker could not serve this many consumers at once. */
    default void expectConsumers(int count) {}

    /** Joins a group, which is created at the start of the stream if it is missing. */
    StreamConsumer consume(String stream, String group, String consumer);

    /**
     * Removes some of the entries that every group has acknowledged.
     *
     * @return whether there may be more to remove
     */
    boolean trim(String stream, Trim trim);

    /** Destroys a subscription's groups: the one with its name, and those that add a partition after a {@code #}. */
    void dropGroups(String stream, String subscription);

    /** Returns how many of a stream's entries a group has not acknowledged, if the broker can tell. It is asked about other services' streams. */
    default OptionalLong backlog(String stream, String group) {
        return OptionalLong.empty();
    }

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

    /**
     * What a trim must respect.
     *
     * @param subscriptions whose groups are destroyed if they are not among the expected ones
     * @param groups must all exist, or nothing is removed
     * @param keepFrom keeps acknowledged entries from this time on; null keeps none
     * @param keepUnreadFrom if the stream has no group, its entries are kept from this time on
     */
    record Trim(
            List<String> subscriptions,
            List<String> groups,
            @Nullable Instant keepFrom,
            Instant keepUnreadFrom) {}
}
