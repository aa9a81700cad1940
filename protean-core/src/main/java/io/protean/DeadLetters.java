package io.protean;

import java.util.Optional;

/**
 * The messages that subscriptions gave up on, across all replicas. Each call commits by itself, apart from any
 * transaction. A subscription goes by its full name, such as {@code shop.StockReservations}, and an unknown one is an
 * {@link io.protean.exception.ObjectNotFoundException}. Applications use this interface and do not implement it, so it can gain methods.
 */
public interface DeadLetters {

    /**
     * Lists dead letters, oldest first.
     *
     * @param page from 0
     * @param size from 1 to 1000
     */
    ResultPage<DeadLetter> list(int page, int size);

    /** As {@link #list(int, int)}, for one subscription. */
    ResultPage<DeadLetter> list(String subscription, int page, int size);

    /** Empty once the letter has been replayed or purged. */
    Optional<DeadLetter> findById(long id);

    /**
     * Hands a message back to the subscription that failed, and to no other, with all its retries. It runs within about
     * a second, and so after the events of its aggregate that passed it.
     *
     * @return false if there is no such letter
     */
    boolean replay(long id);

    /** Replays all of a subscription's letters, each aggregate's in order, and returns their number. */
    long replayAll(String subscription);

    /**
     * Discards a letter for good, and logs that.
     *
     * @return false if there is no such letter
     */
    boolean purge(long id);

    /** Discards all of a subscription's letters for good, logs that, and returns their number. */
    long purgeAll(String subscription);
}
