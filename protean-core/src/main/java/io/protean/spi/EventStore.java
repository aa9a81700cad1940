package io.protean.spi;

import java.util.List;
import java.util.Optional;

/**
 * Keeps the streams that event-sourced aggregates are loaded from, in place of the message log. Register it as a bean.
 * The log still gets every event, for delivery and the history, in a commit of its own. It is shared between threads.
 */
public interface EventStore {
    /**
     * Appends all of a transaction's events, or none. Each stream's come in order.
     *
     * @return false if one of them is not the next of its stream, whose first has version 0
     */
    boolean append(List<Event> events);

    /** Returns a stream's events from a version on, in order: at most so many, and at least one if there is any. */
    List<Event> read(String stream, long fromVersion, int max);

    /** Returns where snapshots are kept. With none, every load replays the whole stream. */
    default Optional<Snapshots> snapshots() {
        return Optional.empty();
    }

    /** Fails if the store does not answer. */
    void ping();

    /**
     * One event.
     *
     * @param body the whole message as JSON, to be given back exactly as it is
     */
    record Event(String stream, long version, String body) {}

    /** One text for each stream and shape. Any of them may be lost at any time. */
    interface Snapshots {
        /** Returns the text that was last saved. */
        Optional<String> find(String stream, String shape);

        /** Replaces the text. */
        void save(String stream, String shape, String snapshot);
    }
}
