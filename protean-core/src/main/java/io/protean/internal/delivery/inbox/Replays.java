package io.protean.internal.delivery.inbox;

import io.protean.internal.delivery.outbox.Outbox;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Takes subscriptions through the log. Only the calls that say so are part of the thread's transaction. */
public interface Replays {
    /**
     * Starts the projectors of one projection over, with the first to empty it. Once this returns, their earlier
     * leases can commit nothing, and what they held or had given up on is gone, since the log brings it again.
     *
     * @return the number of dead letters that are gone
     * @throws IncompleteLogException if some of their events have been removed, unless that is accepted
     */
    long rebuild(List<String> subscriptions, boolean acceptsIncompleteLog);

    /** Returns a subscription's last replay. */
    Optional<Replay> find(String subscription);

    /** Fails with {@link LeaseLostException}, or else keeps the lease valid until the current transaction ends. */
    void fence(Lease lease);

    /** Lets the replays begin that wait for this subscription, as part of the current transaction. */
    void markCleared(String subscription);

    /**
     * Looks through a bounded part of the log.
     *
     * @param names type strings without their versions
     */
    Page read(String subscription, long after, Set<String> names, int max);

    /** Ends a replay if it has handled or held every event, and returns whether it has ended. */
    boolean finish(String subscription);

    /**
     * The events in a part of the log.
     *
     * @param through where that part ends
     */
    record Page(List<Outbox.Entry> entries, long through) {}
}
