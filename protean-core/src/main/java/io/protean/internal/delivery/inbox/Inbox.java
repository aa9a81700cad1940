package io.protean.internal.delivery.inbox;

import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.subscription.Feed;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What subscriptions have done with their messages. The methods that take a lease throw {@link LeaseLostException} if it
 * is no longer valid, and otherwise keep it valid until the current transaction ends.
 */
public interface Inbox {

    enum Claim {
        /** It is this transaction's to handle. */
        FRESH,
        /** It is this transaction's to hold, because an earlier message of its aggregate is held. */
        BEHIND,
        /** It has been dealt with before. */
        DONE
    }

    /**
     * The circumstances of giving up on a message.
     *
     * @param mirrored whether the dead letter belongs on the broker too
     * @param holdsAggregate whether the message keeps its place in front of its aggregate's later ones
     */
    record GivingUp(Attempts attempts, Instant time, String replica, boolean mirrored, boolean holdsAggregate) {}

    /** Marks messages of one feed as dealt with, in the current transaction. */
    List<Claim> claim(Lease lease, List<Delivery> deliveries);

    /** Returns the keys of those of the messages whose aggregate has a message held under a feed, in the current transaction. */
    Set<Long> heldKeys(Feed feed, List<Delivery> deliveries);

    /**
     * Holds a message that the current transaction has claimed.
     *
     * @param due null if it waits for the earlier messages of its aggregate
     */
    void hold(Delivery delivery, Attempts attempts, @Nullable Instant due);

    /**
     * Returns held messages that are due, the longest overdue first: at least one, but fewer if they are large. An oversized
     * one from a broker may be cut.
     */
    List<HeldMessage> due(Lease lease, Instant now, Set<Long> except, int max, SizeLimit limit);

    /**
     * Returns the first of the messages that wait directly behind a held one: none if an earlier message of its aggregate
     * is held too, as after a replay.
     */
    List<HeldMessage> followers(HeldMessage message, int max);

    /** Returns when the next held message is due. */
    Optional<Instant> nextDue(Lease lease, Set<Long> except);

    /** Notes an attempt in the current transaction. */
    void update(Lease lease, HeldMessage message, Attempts attempts, Instant due);

    /**
     * Removes held messages of one aggregate in the current transaction, in order, and makes its next one due. It stops at one
     * that is gone already or has become a dead letter, which those behind it must not pass.
     *
     * @return how many it has removed
     */
    int release(Lease lease, List<HeldMessage> messages, Instant now);

    /**
     * Records a held message as a dead letter in the current transaction, before its release. One that holds its aggregate stays
     * in its place and is never due, until its letter is replayed or purged.
     */
    void deadLetter(Delivery delivery, GivingUp givingUp);

    /** Records, in its own transaction, that every message through a position has been dealt with. */
    void advance(Lease lease, Feed feed, long position);

    /**
     * Removes some of the marks that a feed's position has passed. Marks of other senders' messages have no position,
     * and go once their feed has handled another such message this much later.
     *
     * @return whether there may be more to remove
     */
    boolean prune(Duration foreignRetention, int max);
}
