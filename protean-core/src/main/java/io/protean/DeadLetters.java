package io.protean;

import java.util.List;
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
     * a second: before the events that it holds, or else after those of its aggregate that passed it.
     *
     * @return false if there is no such letter
     */
    boolean replay(long id);

    /** Replays all of a subscription's letters, each aggregate's in order, and returns their number. */
    long replayAll(String subscription);

    /** Groups the letters by subscription and cause, the largest group first. It reads a line of every letter. */
    List<Cause> causes();

    /** As {@link #causes()}, for one subscription. */
    List<Cause> causes(String subscription);

    /**
     * Replays the letters with one cause, and returns their number.
     *
     * @param cause a group's {@link Cause#cause}, or else any part of a failure's first line, such as an exception's name
     */
    long replayByCause(String cause);

    /** As {@link #replayByCause(String)}, for one subscription. */
    long replayByCause(String subscription, String cause);

    /**
     * Replays the letters of one message type, and returns their number.
     *
     * @param type such as {@code Shop.OrderPlaced.v1} or, for all versions, {@code Shop.OrderPlaced} or {@code OrderPlaced}
     */
    long replayByType(String type);

    /** As {@link #replayByType(String)}, for one subscription. */
    long replayByType(String subscription, String type);

    /**
     * Discards a letter for good, and logs that. The events that it holds go on without it.
     *
     * @return false if there is no such letter
     */
    boolean purge(long id);

    /** Discards all of a subscription's letters for good, logs that, and returns their number. */
    long purgeAll(String subscription);

    /** One subscription's letters that failed in the same way. */
    interface Cause {

        /** The subscription that failed. */
        String subscription();

        /** The first line of their failures, with {@code #} for each quoted text and each word that has a digit. */
        String cause();

        /** Their type strings, sorted. */
        List<String> types();

        /** How many letters there are. */
        long count();

        /** How many events wait behind them. */
        long waiting();

        /** The id of the oldest, as an example. */
        long oldestId();
    }
}
