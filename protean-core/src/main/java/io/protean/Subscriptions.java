package io.protean;

import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An operator's controls over the subscriptions, across all replicas. Each call commits by itself, apart from any transaction.
 * A subscription goes by its full name, such as {@code shop.StockReservations}, and an unknown one is an
 * {@link io.protean.exception.ObjectNotFoundException}. Applications use this interface and do not implement it, so it can gain methods.
 */
public interface Subscriptions {

    /**
     * Has no replica start another transaction of the handler, also after a restart, and logs that. It does not wait for those
     * that are running, which may still commit. Messages are kept meanwhile, so the outbox and the streams grow.
     */
    void pause(String subscription);

    /** Ends a pause within about a second. An open circuit breaker stays open, and probes at once. */
    void resume(String subscription);

    /** Whether an operator has paused the subscription. */
    boolean isPaused(String subscription);

    /** Whether the subscription's circuit breaker lets only probes through. */
    boolean isCircuitOpen(String subscription);

    /**
     * Lists the messages that wait outside their streams: oldest first, and scheduled ones last. It sorts all of them.
     *
     * @param page from 0
     * @param size from 1 to 1000
     */
    ResultPage<Held> held(int page, int size);

    /** As {@link #held(int, int)}, for one subscription. */
    ResultPage<Held> held(String subscription, int page, int size);

    /**
     * Has a held message tried within about a second, even a scheduled one. The attempt counts as any other does. Under an open
     * circuit breaker this brings the next probe forward, and the message is tried when the breaker closes at the latest.
     *
     * @return false if there is no such message
     * @throws io.protean.exception.InvalidOperationException if it would pass an earlier message of its aggregate, or its
     *     subscription is paused
     */
    boolean retry(long id);

    /**
     * Makes a held message a dead letter, and logs that. With {@code hold-aggregate}, later events wait behind the letter.
     *
     * @return false if there is no such message
     * @throws io.protean.exception.InvalidOperationException if a handler is at work on its aggregate, and stays so for seconds
     */
    boolean giveUp(long id);

    /**
     * Returns the stored subscriptions that neither this replica nor any other live one has a handler for. Their messages are
     * kept until they are dropped.
     */
    List<String> unclaimed();

    /**
     * Removes an unclaimed subscription with its consumer groups, its backlog and its dead letters, and logs that.
     *
     * @throws io.protean.exception.InvalidOperationException if it is not among the {@link #unclaimed} ones
     */
    void drop(String subscription);

    /** A message that waits in the database for its subscription. */
    interface Held {

        /** What {@link #retry} and {@link #giveUp} know it by. */
        long id();

        /** The subscription that is to handle it. */
        String subscription();

        /** The {@link Metadata#id} of the message. */
        String messageId();

        /** The message's type string, {@code untyped} or {@code unreadable}. */
        String type();

        /** The {@link Metadata#stream} of its aggregate, or empty text if it names none. */
        String aggregate();

        /** The tenant that the message names, or null if it names none. */
        @Nullable
        String tenant();

        /** How many attempts have counted. */
        int attempts();

        /** The first line of its last failure, or empty text. */
        String cause();

        /** Why it waits. */
        Reason reason();

        /** When it is next tried, or the breaker next probes. Null if that is up to an operator or to another message. */
        @Nullable
        Instant until();

        /** The id of the dead letter or the held message that it waits behind, if its reason is one of those. */
        @Nullable
        Long behind();
    }

    /** Why a message is held. Later releases may add reasons. */
    enum Reason {
        /** It has failed, and waits for its next attempt. */
        RETRY,
        /** An attempt has begun. */
        RUNNING,
        /** It is due, and waits for a worker. */
        READY,
        /** An earlier message of its aggregate is held. */
        BEHIND_MESSAGE,
        /** An earlier message of its aggregate is a dead letter, under {@code hold-aggregate}. */
        BEHIND_DEAD_LETTER,
        /** It is an asynchronous command or a timeout whose time has not come. */
        SCHEDULED,
        /** Only another deployment handles its type. */
        OTHER_DEPLOYMENT,
        /** Its subscription is paused. */
        PAUSED,
        /** Its subscription's circuit breaker is open. */
        CIRCUIT_OPEN
    }
}
