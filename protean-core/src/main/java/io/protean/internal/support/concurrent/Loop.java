package io.protean.internal.support.concurrent;

import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.logging.LogEvent;
import io.protean.internal.support.logging.OneLineFailure;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A thread that repeats one step. It outlasts any exception, so only an {@link Error} can kill it. It runs once. */
public final class Loop {

    /** For a step that has nothing to do until it is signalled. */
    public static final Duration UNTIL_SIGNALLED = Duration.ofHours(1);

    /** For a step that runs the application's code, which may take as long as it likes. */
    public static final Duration UNLIMITED = ChronoUnit.CENTURIES.getDuration();

    private static final Duration LONGEST_HOUSEKEEPING = Duration.ofMinutes(15);
    private static final Logger logger = LoggerFactory.getLogger(Loop.class);

    private final Step step;
    private final Signal signal;
    private final Thread thread;
    private final LoopHealth health;
    private volatile boolean stopping;

    public interface Step {

        /** Does a bounded amount of work, and returns how long to wait for a signal before the next. */
        Duration run() throws InterruptedException;

        /** The record that a failure gets, if the catalogue has one for this work. */
        default @Nullable LogEvent failureEvent() {
            return null;
        }

        /** How long a step may take by design, as for a blocking read. The stall threshold counts from then on. */
        default Duration longestStep() {
            return this instanceof DeliveryStep ? Duration.ZERO : LONGEST_HOUSEKEEPING;
        }

        /** Gives back what the steps hold. It is the thread's last call, and must not fail. */
        default void stopped() {}
    }

    /** While such a step fails, messages wait, or nobody would learn that they do. */
    public interface DeliveryStep extends Step {}

    private Loop(String name, Step step, Signal signal) {
        this.step = step;
        this.signal = signal;
        this.thread = new Thread(this::repeat, "protean-" + name);
        this.health = new LoopHealth(thread, step);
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

    public LoopHealth health() {
        return health;
    }

    private void repeat() {
        Backoff backoff = new Backoff(thread.getName());
        // The application's resolvers may expect a request.
        try (var scope = MessageContext.NOBODY.enter()) {
            while (!stopping) {
                stepAndWait(backoff);
            }
        } catch (Error fatal) {
            health.died(fatal);
            logger.error("{} has died. The process must be restarted.", thread.getName(), OneLineFailure.of(fatal));
        } finally {
            // The interrupt that stopped the loop would break this off too.
            Thread.interrupted();
            step.stopped();
        }
    }

    private void stepAndWait(Backoff backoff) {
        try {
            health.began();
            Duration wait = stepOrBackOff(backoff);
            if (!wait.isZero() && !stopping) {
                signal.await(wait);
            }
        } catch (InterruptedException e) {
            health.interrupted();
            logger.trace("{} was interrupted, which ends it only if it is stopping", thread.getName());
        }
    }

    private Duration stepOrBackOff(Backoff backoff) throws InterruptedException {
        try {
            Duration wait = step.run();
            health.succeeded();
            backoff.succeeded();
            return wait;
        } catch (InterruptedException interrupt) {
            throw interrupt;
        } catch (Exception failure) {
            // An adapter that is written in Kotlin or with Lombok may throw a checked one.
            if (stopping) {
                health.interrupted();
            } else {
                health.failed(failure);
                // Deaf to signals, or steady traffic would turn an outage into a busy loop.
                Thread.sleep(backoff.failed(failure, step::failureEvent).toMillis());
            }
            return Duration.ZERO;
        }
    }
}
