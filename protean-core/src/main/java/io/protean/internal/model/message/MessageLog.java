package io.protean.internal.model.message;

import java.util.List;

/** The record of all successful commands and all events. */
public interface MessageLog {

    /**
     * Appends messages, and an outbox row for each of their destinations, as part of the current transaction. It fails,
     * at once or at the commit, if a message's stream version is taken.
     *
     * @return the events among them
     */
    List<LoggedEvent> append(List<Message> messages);

    /** Does a bounded amount of upkeep on the form that messages are stored in. Returns whether more is due at once. */
    default boolean reviewFormat(int maxRows) {
        return false;
    }

    /** Fails if the log cannot be read. */
    void ping();
}
