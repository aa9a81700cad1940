package io.protean.internal.delivery.control;

import io.protean.internal.delivery.inbox.Attempts;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The held messages as an operator reaches them, with no lease. No call is part of a transaction. */
public interface HeldStore {

    /** Stands in a dead letter for the replica that gave up. */
    String OPERATOR = "operator";

    /**
     * A held message.
     *
     * @param due null if it waits behind another
     * @param scheduled whether it is an asynchronous command or a timeout
     * @param first the id of its aggregate's first held message
     * @param letter the dead letter that holds its aggregate, if one does
     * @param body null if it is too large to be listed
     */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Waiting(
            long id,
            String subscription,
            String messageId,
            Attempts attempts,
            @Nullable Instant due,
            boolean scheduled,
            long first,
            @Nullable Long letter,
            byte @Nullable [] body) {

        public boolean isUntriedSchedule() {
            return scheduled && attempts.equals(Attempts.NONE);
        }
    }

    /** Oldest first, and those that are scheduled and untried last. Null stands for all subscriptions. */
    List<Waiting> list(@Nullable String subscription, long offset, int limit);

    long count(@Nullable String subscription);

    Optional<Waiting> find(long id);

    /** Empty if the message is gone, or is larger. */
    Optional<byte[]> body(long id, int mostBytes);

    /** Brings the next attempt forward, unless the message waits behind another or is being handled. */
    void makeDue(long id, Instant now);

    /**
     * Makes a message a dead letter, which holds its aggregate if the subscription is registered to.
     *
     * @param causeIfNone for a message with no failure on record
     * @return false if it is gone
     */
    boolean giveUp(long id, Label label, String causeIfNone, Instant now);
}
