package io.protean.internal.delivery.topic;

import io.protean.internal.delivery.outbox.OutboxStream;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Whose turn it is to publish each stream to its topic, how far that has come, and the events that are parked because
 * the broker refuses them. No call is part of a transaction.
 */
public interface Publications {

    /**
     * One replica's right to publish one stream.
     *
     * @param timeout how long it lasts unless it is renewed
     */
    record Turn(int streamId, String replica, Duration timeout) {}

    /**
     * A stream as it is at one moment.
     *
     * @param ours whether the replica that asked has the turn
     */
    record Standing(OutboxStream stream, boolean ours, boolean hasParked) {}

    /**
     * An event that the stream's {@code published} has passed, and that has not been sent.
     *
     * @param key the same for all events with one key on the topic
     * @param cause why it was refused, or null if it only waits behind an earlier event with its key
     */
    record Parked(
            long position,
            long key,
            String messageId,
            @Nullable String cause) {}

    /** Returns a few letters and digits that tell this stream from one of the same name in another database. They never change. */
    String originOf(int streamId);

    /** Takes the turn if it is free, has expired or is this replica's already. */
    Standing take(Turn turn);

    /** Prolongs all the turns that a replica has. */
    void renew(String replica, Duration timeout);

    /**
     * Gives the turn back, if the replica still has it.
     *
     * @param refusal why the broker takes nothing of the stream, which stands until something has been sent; or null
     */
    void release(Turn turn, @Nullable String refusal);

    /**
     * Records that the events after {@code from.published()} have been sent or parked, through a position.
     *
     * @return false, with nothing changed, if the turn is lost or the stream is no longer as in {@code from}
     */
    boolean advance(Turn turn, OutboxStream from, long through, List<Parked> parked, Duration retryAfter);

    /** Returns those of the keys that have a parked event. */
    Set<Long> parkedKeys(int streamId, List<Long> keys);

    /** Returns the first parked events of the key whose first one has been due for longest, or none if none is due. */
    List<Parked> due(int streamId, int max);

    /** Notes another refusal. Like {@link #unpark}, it does nothing once the stream has left that timeline. */
    void postpone(OutboxStream stream, long position, String cause, Duration retryAfter);

    /** Forgets parked events that have been sent. */
    void unpark(OutboxStream stream, List<Long> positions);

    /**
     * Gives up on sending a refused event, so that those behind it are sent. The event stays in the log.
     *
     * @return false if no broker has refused an event of this domain with that id
     */
    boolean skip(String messageId);
}
