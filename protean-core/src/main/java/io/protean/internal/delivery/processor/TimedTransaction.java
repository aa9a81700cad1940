package io.protean.internal.delivery.processor;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.FailureKind;
import io.protean.internal.model.options.Option;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.reflect.Reflection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One transaction of a handler that has a time limit, between the thread that runs it and the worker that waits. Each call has the
 * whole limit, and the last one's covers the commit.
 *
 * <p>When the time is up, the transaction may no longer begin its commit, and the thread is interrupted. If that does not end
 * it, its connections are cut, and at last they are taken back for the pool.
 */
final class TimedTransaction implements HandlerRunner.Progress {

    private static final Logger logger = LoggerFactory.getLogger(TimedTransaction.class);

    /** The time that each of those steps gets to work. */
    private static final Duration GRACE = Duration.ofMillis(100);

    private final Assignment assignment;
    private final Duration limit;

    private @Nullable Thread thread;
    private @Nullable Delivery current;
    private @Nullable Deadline deadline;
    private int calls;
    private boolean committing;
    private boolean committed;
    private boolean overdue;
    private boolean ended;
    private @Nullable Outcome outcome;
    private @Nullable Throwable escaped;

    TimedTransaction(Assignment assignment, Duration limit) {
        this.assignment = assignment;
        this.limit = limit;
    }

    /** For the handler's thread. */
    void run(Function<HandlerRunner.Progress, Outcome> transaction) {
        synchronized (this) {
            thread = Thread.currentThread();
        }
        try {
            end(transaction.apply(this), null);
        } catch (Throwable failure) {
            end(null, failure);
        }
    }

    @Override
    public synchronized void calling(Delivery delivery) {
        refuseIfOverdue();
        // A duplicate key has the whole transaction run again.
        committing = false;
        current = delivery;
        deadline = Deadline.in(limit);
        calls++;
    }

    @Override
    public synchronized void committing(UnitOfWork work) {
        refuseIfOverdue();
        committing = true;
        work.hooks().afterCommit(this::noteCommit);
    }

    /** For the worker. The clock starts with the first call, since a wait for the database is not the handler's fault. */
    synchronized Outcome await() throws InterruptedException {
        try {
            while (!ended && (deadline == null || !deadline.hasPassed())) {
                TimeUnit.NANOSECONDS.timedWait(this, (deadline == null ? limit : deadline.remaining()).toNanos());
            }
            if (!ended) {
                return breakOff(requireNonNull(thread));
            }
        } catch (InterruptedException stopping) {
            overdue = true;
            if (!ended && thread != null) {
                thread.interrupt();
            }
            throw stopping;
        }
        if (escaped != null) {
            throw Reflection.rethrow(escaped);
        }
        return requireNonNull(outcome);
    }

    private Outcome breakOff(Thread running) throws InterruptedException {
        overdue = true;
        TimeoutException timeout =
                new TimeoutException(assignment.subscription().name() + " took longer than its handler-timeout of "
                        + Option.spell(limit) + ". The stack trace shows where it was.");
        timeout.setStackTrace(running.getStackTrace());
        Delivery culprit = committing && calls > 1 ? null : current;
        running.interrupt();

        List<Runnable> cut = awaitEnd(GRACE) || committed
                ? List.of()
                : assignment.services().connections().cut(running);
        // A commit that nothing has stopped may yet succeed, and the message must not be held as well.
        while (committing && cut.isEmpty() && !committed && !ended) {
            wait();
        }
        if (!awaitEnd(GRACE)) {
            cut.forEach(Runnable::run);
            logger.warn(
                    "{} has ignored the interrupt after its handler-timeout, and is left running. It is at {}",
                    running.getName(),
                    Stream.of(running.getStackTrace())
                            .limit(1)
                            .map(String::valueOf)
                            .findFirst()
                            .orElse("its end"));
        }
        return committed
                ? new Outcome(calls, null, FailureKind.Origin.COMMIT, null)
                : new Outcome(calls, timeout, FailureKind.Origin.HANDLER, culprit);
    }

    private boolean awaitEnd(Duration time) throws InterruptedException {
        Deadline until = Deadline.in(time);
        while (!ended && !until.hasPassed()) {
            TimeUnit.NANOSECONDS.timedWait(this, until.remaining().toNanos());
        }
        return ended;
    }

    private void refuseIfOverdue() {
        if (overdue) {
            throw new IllegalStateException("The handler-timeout has passed, so the transaction is rolled back");
        }
    }

    private synchronized void noteCommit() {
        committed = true;
        if (overdue) {
            notifyAll();
        }
    }

    private synchronized void end(@Nullable Outcome result, @Nullable Throwable failure) {
        outcome = result;
        escaped = failure;
        ended = true;
        notifyAll();
    }
}
