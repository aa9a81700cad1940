package io.protean.internal.delivery.inbox;

import java.util.List;

/** Takes the database away from a handler that does not come back. */
public interface HandlerConnections {

    /** For a store whose transactions hold nothing that another would wait for. */
    HandlerConnections NONE = thread -> List.of();

    /**
     * Closes the connections of a thread's open transactions, which can then commit nothing more, and has the server free their
     * locks. It does not wait.
     *
     * @return for each connection, what gives its place in the pool back if the thread does not
     */
    List<Runnable> cut(Thread thread);
}
