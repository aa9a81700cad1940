package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.inbox.LeaseLostException;
import io.protean.internal.model.options.Option;
import java.time.Duration;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/**
 * The threads on which a handler with a time limit runs. Java cannot stop a thread, so the worker itself must not be the one that
 * hangs.
 */
final class HandlerThreads implements AutoCloseable {

    private static final int MOST_OVERDUE = 100;
    private static final Duration POLL = Duration.ofMillis(200);

    private final Assignment assignment;
    private final Duration limit;
    private final WorkQueue queue;
    private final PartitionInbox inbox;
    private final Semaphore room;
    private final ExecutorService threads;

    HandlerThreads(Assignment assignment, Duration limit, WorkQueue queue, PartitionInbox inbox) {
        this.assignment = assignment;
        this.limit = limit;
        this.queue = queue;
        this.inbox = inbox;
        this.room = new Semaphore(MOST_OVERDUE + assignment.settings().get(Option.CONCURRENCY));
        AtomicInteger made = new AtomicInteger();
        this.threads = Executors.newCachedThreadPool(task -> {
            Thread thread =
                    new Thread(task, "protean-" + assignment.lease().group() + "-handler-" + made.incrementAndGet());
            thread.setDaemon(true);
            return thread;
        });
    }

    Outcome run(Function<HandlerRunner.Progress, Outcome> transaction) throws InterruptedException {
        awaitRoom();
        TimedTransaction timed = new TimedTransaction(assignment, limit);
        threads.execute(() -> {
            try {
                timed.run(transaction);
            } finally {
                room.release();
            }
        });
        return timed.await();
    }

    @Override
    public void close() {
        threads.shutdown();
    }

    /** Threads that never end would use up the process, which is worse than one subscription that stalls and says why. */
    private void awaitRoom() throws InterruptedException {
        while (!room.tryAcquire(POLL.toMillis(), TimeUnit.MILLISECONDS)) {
            if (queue.isClosed()) {
                throw new LeaseLostException(assignment.lease());
            }
            inbox.noteFreeFailure(
                    new IllegalStateException(
                            MOST_OVERDUE + " calls that ran out of time are still running,"
                                    + " since they ignore the interrupt. Give the handler's client a timeout of its own, and restart."));
        }
    }
}
