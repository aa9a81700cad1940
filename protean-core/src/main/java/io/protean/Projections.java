package io.protean;

import java.time.Duration;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Waits for projectors, watches them, and rebuilds what they maintain. It works on any replica, one that only writes included. A
 * target is a {@code @Projector} class, or a {@code @Projection} class for all of its projectors.
 *
 * <p>Applications use these interfaces and do not implement them, so they can gain methods.
 */
public interface Projections {
    /**
     * Runs work, such as sending a command, and then waits until the target has handled the events that this thread
     * committed in it. Running out of time is no error, since the work has committed. Waiting polls the database, and
     * holds no connection in between.
     *
     * <p>It does not wait for what other handlers or asynchronous commands go on to cause.
     *
     * @throws IllegalStateException in a transaction, which could not commit before the wait
     */
    <R> Awaited<R> await(Class<?> target, Duration timeout, Supplier<R> work);

    /** As {@link #await}, for work that has no result. Returns {@link Awaited#isHandled}. */
    boolean runAndAwait(Class<?> target, Duration timeout, Runnable work);

    /**
     * Has the engine empty a projection and give its projectors all their events from the log again. No other handler
     * runs. It waits for the projectors' open transactions, ends those that take over a second, and does not wait
     * for the rebuild. That goes on through restarts, and calling this again starts it over.
     *
     * <p>Until it is done, readers see an incomplete projection, and new events wait.
     *
     * @throws io.protean.exception.InvalidOperationException with nothing changed, if retention has removed events that the
     *     projectors handle
     */
    void rebuild(Class<?> target);

    /** As {@link #rebuild}, from what retention has left. The projection loses for good what came from the removed events. */
    void rebuildFromIncompleteLog(Class<?> target);

    /**
     * Waits until the target has handled every event that had committed when this was called, with its way through the log
     * finished and no retry pending. It polls the database, and holds no connection in between.
     *
     * @return false if the time ran out first, and at once if the target has a dead letter
     */
    boolean awaitCaughtUp(Class<?> target, Duration timeout);

    /** Returns how far the target's last rebuild, or its start from the beginning, has come, if it has had one. */
    Optional<Progress> progressOf(Class<?> target);

    /**
     * Tells a listener of each commit of the target from now on, on whichever replica that happens. Read the projection
     * after this has returned, and again on each call. A commit that is made while this runs may be told too.
     *
     * <p>The listener runs on a thread of Protean's, one call at a time, in no transaction. Commits that happen meanwhile
     * are merged into its next call, so a slow listener holds nothing up. If this is called for a tenant, the listener runs for
     * that tenant, and hears of no other tenant's aggregates.
     *
     * <p>While it has a listener, a replica polls the database ten times a second for each projector.
     */
    Watch watch(Class<?> target, Consumer<Change> listener);

    /** A listener's registration. */
    interface Watch extends AutoCloseable {

        /** Starts no further call of the listener, and does not wait for one that is running. */
        @Override
        void close();
    }

    /** What projectors have committed since a listener's last call. */
    interface Change {

        /** The aggregates whose events they have handled. */
        Set<Source> aggregates();

        /** The ids of those aggregates, as {@link Metadata#aggregateId} spells them. */
        Set<String> aggregateIds();

        /**
         * Whether the listener may have missed something, and must read all that it shows again: after too many changes at
         * once, an exception of its own, a rebuild, or a move of the projector to another replica.
         */
        boolean mustReadAgain();
    }

    /** An aggregate whose event a projector has handled. */
    interface Source {

        /** Its stream category, such as {@code shop::order}. */
        String category();

        String id();

        /** The tenant of the event, or null if it had none. */
        @Nullable
        String tenant();
    }

    /** The outcome of work that was waited for. */
    interface Awaited<R> {
        /** What the work returned, whether or not its events have been handled. */
        R result();

        /** False if the time ran out first, or if one of the events has become a dead letter. */
        boolean isHandled();
    }

    /** The state of a rebuild at one moment. */
    interface Progress {
        /** From 0 to 1: how much of the log has been gone through. */
        double fraction();

        /** Whether the log has been gone through, so that new events flow again. One that failed may still be retried. */
        boolean isDone();

        /** How many dead letters the projectors have now. Those from before the rebuild are gone. */
        long deadLetters();
    }
}
