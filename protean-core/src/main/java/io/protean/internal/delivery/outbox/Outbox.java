package io.protean.internal.delivery.outbox;

import java.time.Instant;
import java.util.List;

/** Keeps each committed event until its stream's subscriptions have handled it. No call is part of a transaction. */
public interface Outbox {

    /**
     * Gives the oldest new events of a broker the next positions of their streams, production before backfill. One
     * aggregate's events get them in commit order. Any number of processes may call this at once.
     *
     * @param maxBackfill how many of the {@code max} may be backfill
     */
    List<Numbered> number(String broker, int max, int maxBackfill);

    /** As {@link #number}, and brings the messages of short runs along if that saves reading them. */
    default List<Numbered> numberAndRead(String broker, int max, int maxBackfill) {
        return number(broker, max, maxBackfill);
    }

    /** Those that this domain writes or reads. */
    List<OutboxStream> streams(String broker);

    /** The last position given out on a stream. */
    long head(int streamId);

    /** Returns the first of the messages in a range of positions: at least one, but fewer if they are large. */
    List<Entry> read(int streamId, long from, long through);

    /** As {@link #read(int, long, long)}, but returns nothing once the stream has left that timeline. */
    default List<Entry> read(OutboxStream stream, long from, long through) {
        return read(stream.id(), from, through);
    }

    /** Does nothing once the stream has left that timeline, where the position may be another event's. */
    void markPublished(OutboxStream stream, long position);

    /** Begins new timelines and ends all leases, for a database that has gone back without any other sign of it. */
    default void startOver() {}

    /**
     * Forgets some of the events that were published and that every subscription has handled. On a stream with no
     * subscription it forgets those from before the given time.
     *
     * @return whether there may be more to forget
     */
    boolean prune(Instant unreadBefore, int max);

    /**
     * The positions from {@code first} through the stream's head were just given out.
     *
     * @param stream its timeline and its head are current, and the rest may be as old as the last call of {@link #streams}
     * @param entries none of the messages at those positions, or all
     */
    record Numbered(OutboxStream stream, long first, List<Entry> entries) {
        public Numbered(OutboxStream stream, long first) {
            this(stream, first, List.of());
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
    record Entry(long position, String messageId, byte[] body) {}
}
