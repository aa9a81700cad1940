package io.protean;

import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Reads the message log: who did what, and when. It works for state-stored and event-sourced aggregates alike, and
 * shows what has committed. Commands are there unless {@code protean.store-commands} is off.
 *
 * <p>Applications use these interfaces and do not implement them, so they can gain methods.
 */
public interface History {
    /**
     * Selects an aggregate's events, and the commands whose handlers added, removed or changed it. The history
     * outlives the aggregate.
     */
    Selection of(Class<? extends AggregateRoot> aggregate, Object id);

    /** Selects all that followed from one request. Oldest first, a message comes after its cause. */
    Selection correlatedWith(String correlationId);

    /**
     * Returns a page of the messages under one correlation id, each followed by those that it caused. Every call reads
     * the ids of all of them.
     *
     * @param page from 0
     * @param size from 1 to 1000
     * @throws io.protean.exception.TooManyObjectsException beyond 100,000 messages; use {@link #correlatedWith} then
     */
    ResultPage<Node> tree(String correlationId, int page, int size);

    /** Some of the log's messages, oldest first. It is immutable, and reads nothing until it is asked to. */
    interface Selection {
        /** Leaves the events out. */
        Selection commands();

        /** Leaves the commands out. */
        Selection events();

        Selection newestFirst();

        /**
         * Reads one page.
         *
         * @param page from 0
         * @param size from 1 to 1000
         */
        ResultPage<Entry> page(int page, int size);

        /** Reads the messages a few at a time, as they are consumed. It holds no connection, and need not be closed. */
        Stream<Entry> stream();

        /**
         * Tells whether retention has taken entries from this selection: those up to the returned time may be gone, and all
         * later ones are there. It is empty if nothing is missing. Removal is noted for a kind of aggregate, and not for
         * each one, so a time may be given for a selection that has lost nothing.
         */
        Optional<Instant> removedThrough();
    }

    /** A command or an event. */
    interface Entry {
        boolean isCommand();

        /** The name in its type string, such as {@code OrderPlaced}. */
        String name();

        Metadata metadata();

        /** Its content as plain values, after any upcasters. A command's sensitive values are masked. */
        Map<String, Object> data();

        /**
         * Builds its record. That fails for a command with a sensitive value that is no text.
         *
         * @throws io.protean.exception.ConfigurationException if the domain no longer has a record for it, or an upcaster drops it or splits it into several
         */
        Object message();
    }

    /** A message in the tree of causes. */
    interface Node {
        /** 0 if its cause is not in the tree, and otherwise one more than its cause's. */
        int depth();

        Entry entry();
    }
}
