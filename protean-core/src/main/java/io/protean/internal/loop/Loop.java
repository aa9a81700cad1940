package io.protean.internal.loop;

import io.protean.internal.logging.LogEvent;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that repeats one step. It outlasts any exception, so only an {@link Error} can kill it. It runs once. */
public final class Loop {

    /** For a step that has nothing to do until it is signalled. */
    public static final Duration UNTIL_SIGNALLED = Duration.ofHours(1);

    private static final Logger logger = LoggerFactory.getLogger(Loop.class);

    private final Step step;
    private final Signal signal;
    private final Thread thread;
    private volatile boolean stopping;
    private volatile boolean dead;

    public interface Step {

        /** Does a bounded amount of work, and returns how long to wait for a signal before the next. */
        Duration run() throws InterruptedException;

        /** The record that a failure gets, if the catalogue has one for this work. */
        default @Nullable LogEvent failureEvent() {
            return null;
        }
    }

    private Loop(String name, Step step, Signal signal) {
        this.step = step;
        this.signal = signal;
        this.thread = new Thread(this::repeat, "protean-" + name);
    }

    public static Loop start(String name, Step step, Signal signal) {
        return start(name, step, signal, false);
    }

    public static Loop start(String name, Step step, Signal signal, boolean keepsJvmAlive) {
        Loop loop = new Loop(name, step, signal);
        loop.thread.setDaemon(!keepsJvmAlive);
        loop.thread.start();
        return loop;
    }

    /** Lets the current step finish, and starts no other. */
    public void stopAfterStep() {
        stopping = true;
        signal.raise();
    }

    /** Also breaks off whatever the current step is waiting for. */
    public void interrupt() {
        stopAfterStep();
        thread.interrupt();
    }

    /** Returns whether the thread has ended. */
    public boolean join(Deadline deadline) {
        try {
            TimeUnit.NANOSECONDS.timedJoin(thread, deadline.remaining().toNanos());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        return !thread.isAlive();
    }

    public boolean isDead() {
        return dead;
    }

    private void repeat() {
        Backoff backoff = new Backoff(thread.getName());
        try {
            while (!stopping) {
                stepAndWait(backoff);
            }
        } catch (Error fatal) {
            dead = true;
            logger.error("{} has died. The process must be restarted.", thread.getName(), fatal);
        }
    }

    private void stepAndWait(Backoff backoff) {
        try {
            try {
                Duration wait = step.run();
                backoff.succeeded();
                if (!wait.isZero() && !stopping) {
                    signal.await(wait);
                }
            } catch (RuntimeException failure) {
                if (!stopping) {
                    // Deaf to signals, or steady traffic would turn an outage into a busy loop.
                    Thread.sleep(backoff.failed(failure, step::failureEvent).toMillis());
                }
            }
        } catch (InterruptedException e) {
            logger.trace("{} was interrupted, which ends it only if it is stopping", thread.getName());
        }
    }
}
