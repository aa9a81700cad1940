package io.protean;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * Waits for projectors, and rebuilds what they maintain. It works on any replica, one that only writes included. A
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
     */
    void rebuild(Class<?> target);

    /** Returns how far the target's last rebuild has come, if it has had one. */
    Optional<Progress> progressOf(Class<?> target);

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
