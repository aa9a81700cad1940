package io.protean.benchmark.workload;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;
import org.springframework.core.Ordered;
import org.springframework.transaction.TransactionExecution;
import org.springframework.transaction.TransactionExecutionListener;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Sees commits through Spring's transaction manager, so that every contender is timed at the same points. */
public final class Commits implements TransactionExecutionListener {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    private static final ThreadLocal<List<Long>> UNCOMMITTED = ThreadLocal.withInitial(ArrayList::new);
    private static final ThreadLocal<Runnable> AT_OWN_COMMIT = new ThreadLocal<>();
    private final AtomicLong projected = new AtomicLong();
    private volatile long lastProjection;
    private volatile LongConsumer listener = amount -> {};

    /** How many deposits have been committed to the read model. */
    public long projected() {
        return projected.get();
    }

    /** Returns the {@link System#nanoTime} of the commit that completed so many deposits. */
    public long awaitProjected(long count) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (projected.get() < count) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException("Only " + projected + " of " + count + " deposits were projected");
            }
            LockSupport.parkNanos(5_000_000);
        }
        return lastProjection;
    }

    void projecting(long amount) {
        UNCOMMITTED.get().add(amount);
    }

    /** Counts a deposit that has reached a broker's consumer, which has no transaction to commit. */
    void arrived() {
        lastProjection = System.nanoTime();
        projected.incrementAndGet();
    }

    void onProjected(LongConsumer listener) {
        this.listener = listener;
    }

    /** Runs a command, and an action as soon as it has committed. */
    void send(Runnable command, Runnable atCommit) {
        AT_OWN_COMMIT.set(atCommit);
        try {
            command.run();
        } finally {
            AT_OWN_COMMIT.remove();
        }
    }

    @Override
    public void afterBegin(TransactionExecution transaction, @Nullable Throwable failure) {
        Runnable atCommit = AT_OWN_COMMIT.get();
        if (atCommit != null && failure == null) {
            AT_OWN_COMMIT.remove();
            TransactionSynchronizationManager.registerSynchronization(new First(atCommit));
        }
    }

    @Override
    public void afterCommit(TransactionExecution transaction, @Nullable Throwable failure) {
        List<Long> amounts = UNCOMMITTED.get();
        if (failure == null && !amounts.isEmpty()) {
            amounts.forEach(listener::accept);
            lastProjection = System.nanoTime();
            projected.addAndGet(amounts.size());
        }
        amounts.clear();
    }

    @Override
    public void afterRollback(TransactionExecution transaction, @Nullable Throwable failure) {
        UNCOMMITTED.get().clear();
    }

    /** Comes before the callback with which a contender starts its delivery. */
    private record First(Runnable action) implements TransactionSynchronization {
        @Override
        public int getOrder() {
            return Ordered.HIGHEST_PRECEDENCE;
        }

        @Override
        public void afterCommit() {
            action.run();
        }
    }
}
