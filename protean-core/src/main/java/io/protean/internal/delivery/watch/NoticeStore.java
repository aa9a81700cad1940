package io.protean.internal.delivery.watch;

import java.util.List;
import java.util.Set;

/** Carries notices between replicas. It may lose any of them, but not unnoticed. No call is part of a transaction. */
public interface NoticeStore {

    /**
     * How far a projector's notices have come.
     *
     * @param last the number of the last notice. A number is left out wherever commits may have gone unnoted
     * @param runners changes whenever a replica may have gone with notices that it had yet to add
     */
    record Head(long last, String runners) {}

    /** The projectors that somebody listens to, by their subscriptions' names. */
    Set<String> watched();

    void add(String subscription, Notice notice);

    /**
     * Counts as listening for some seconds.
     *
     * @param inline whether the projector runs in the transactions that raise its events
     */
    Head watch(String subscription, boolean inline);

    /** Returns those of the notices in a range of numbers that it still has. */
    List<Notice> read(String subscription, long after, long through);
}
