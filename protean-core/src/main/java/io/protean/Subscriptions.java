package io.protean;

import java.util.List;

/**
 * Finds and removes subscriptions whose handler is gone. Their messages are kept for them until then, so the outbox and
 * the streams grow. Applications use this interface and do not implement it, so it can gain methods.
 */
public interface Subscriptions {

    /** Returns the stored subscriptions that neither this replica nor any other live one has a handler for. */
    List<String> unclaimed();

    /**
     * Removes an unclaimed subscription with its consumer groups, its backlog and its dead letters, and logs that.
     *
     * @throws io.protean.exception.InvalidOperationException if it is not among the {@link #unclaimed} ones
     */
    void drop(String subscription);
}
