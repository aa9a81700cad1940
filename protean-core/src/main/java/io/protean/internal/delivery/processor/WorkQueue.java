package io.protean.internal.delivery.processor;

import io.protean.internal.model.message.Routes;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** Hands messages to workers so that one aggregate is with one worker at a time, and production goes before backfill. */
final class WorkQueue {

    /** Production waits for the backfill's running transaction, so that is kept short while more production is likely. */
    private static final int BACKFILL_RUN_BESIDE_PRODUCTION = 10;

    private static final long EXPECTATION_NANOS = Routes.Lanes.PRODUCTION_EXPECTED.toNanos();

    private final int longestRun;
    private final int workers;
    private final LongSupplier nanoTime;
    private final Runnable whenClosed;
    private final Deque<Job> production = new ArrayDeque<>();
    private final Deque<Job> backfill = new ArrayDeque<>();
    private final Map<Long, Long> busyKeys = new HashMap<>();
    private long lastProduction;
    private boolean suspended;
    private volatile boolean closed;

    /**
     * Creates a queue.
     *
     * @param longestRun how many messages may share a transaction
     */
    WorkQueue(int longestRun, int workers, LongSupplier nanoTime, Runnable whenClosed) {
        this.whenClosed = whenClosed;
        this.longestRun = longestRun;
        this.workers = workers;
        this.nanoTime = nanoTime;
        this.lastProduction = nanoTime.getAsLong() - EXPECTATION_NANOS;
    }

    synchronized void addAll(List<Job> jobs) {
        if (!jobs.isEmpty()) {
            jobs.forEach(job -> (job.delivery().feed().backfill() ? backfill : production).add(job));
            notifyAll();
        }
    }

    /** Waits for messages that may be handled together, in the order given. Returns none once the queue is closed. */
    synchronized List<Job> take() throws InterruptedException {
        while (!closed) {
            if (suspended) {
                wait();
                continue;
            }
            List<Job> run = takeFrom(production, longestRun);
            if (run.isEmpty()) {
                boolean expectsProduction = nanoTime.getAsLong() - lastProduction < EXPECTATION_NANOS;
                run = takeFrom(
                        backfill,
                        expectsProduction ? Math.min(longestRun, BACKFILL_RUN_BESIDE_PRODUCTION) : longestRun);
            } else {
                lastProduction = nanoTime.getAsLong();
            }
            if (!run.isEmpty()) {
                Long since = nanoTime.getAsLong();
                run.forEach(job -> busyKeys.put(job.delivery().key(), since));
                return run;
            }
            wait();
        }
        return List.of();
    }

    /** While it is suspended, {@link #take} hands out nothing. */
    synchronized void suspend(boolean suspended) {
        this.suspended = suspended;
        notifyAll();
    }

    /** What waits now, production first. */
    synchronized List<Job> waiting() {
        return Stream.concat(production.stream(), backfill.stream()).toList();
    }

    /** Takes one message even from a suspended queue, unless its aggregate is busy. The caller answers for the order. */
    @SuppressWarnings("ReferenceEquality")
    synchronized boolean takeOutOfTurn(Job job) {
        long key = job.delivery().key();
        if (closed
                || busyKeys.containsKey(key)
                || !(job.delivery().feed().backfill() ? backfill : production).removeIf(each -> each == job)) {
            return false;
        }
        busyKeys.put(key, nanoTime.getAsLong());
        return true;
    }

    synchronized void finished(List<Job> run) {
        run.forEach(job -> busyKeys.remove(job.delivery().key()));
        if (!production.isEmpty() || !backfill.isEmpty()) {
            notifyAll();
        }
    }

    /** How long the slowest worker has had its messages. */
    synchronized Duration longestBusy() {
        long now = nanoTime.getAsLong();
        return Duration.ofNanos(
                busyKeys.values().stream().mapToLong(since -> now - since).max().orElse(0));
    }

    /** Hands out nothing more. What was read and not handled is left to the next lease. */
    synchronized void close() {
        closed = true;
        whenClosed.run();
        notifyAll();
    }

    boolean isClosed() {
        return closed;
    }

    private List<Job> takeFrom(Deque<Job> lane, int most) {
        // One worker must not take all that is waiting while the others idle.
        int share = Math.min(most, (lane.size() + workers - 1) / workers);
        List<Job> run = new ArrayList<>();
        Set<Long> passedOver = new HashSet<>();
        for (Iterator<Job> waiting = lane.iterator(); waiting.hasNext() && run.size() < share; ) {
            Job next = waiting.next();
            if (busyKeys.containsKey(next.delivery().key())
                    || passedOver.contains(next.delivery().key())
                    || !fits(run, next)) {
                passedOver.add(next.delivery().key());
            } else {
                run.add(next);
                waiting.remove();
            }
        }
        return run;
    }

    private static boolean fits(List<Job> run, Job next) {
        return run.isEmpty()
                || (!run.get(0).isHeld()
                        && !next.isHeld()
                        && Objects.equals(
                                run.get(0).delivery().tenant(), next.delivery().tenant())
                        && run.get(0).delivery().feed().id()
                                == next.delivery().feed().id());
    }
}
