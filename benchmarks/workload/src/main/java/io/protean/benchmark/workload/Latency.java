package io.protean.benchmark.workload;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** The time from a command's commit to its projection's, while the callers keep to one fixed schedule. */
public record Latency(Bank bank, Callers callers, Commits commits, int perSecond, Duration duration) implements Phase {
    private static final double LEAST_SHARE_OF_THE_RATE = 0.98;

    @Override
    public Map<String, Double> run() throws InterruptedException {
        return sampleWhile(() -> true);
    }

    /** Ends early once the condition fails. */
    public Map<String, Double> sampleWhile(BooleanSupplier condition) throws InterruptedException {
        int commands = (int) (duration.toMillis() * perSecond / 1000);
        // Up to a second goes by while what came before dies down.
        sample(Math.min(perSecond, commands / 5), condition);
        Map<String, Double> figures = sample(commands, condition);
        commits.awaitProjected(callers.sent());
        return figures;
    }

    private Map<String, Double> sample(int most, BooleanSupplier condition) throws InterruptedException {
        long firstAmount = callers.sent() + 1;
        AtomicLongArray due = new AtomicLongArray(most);
        AtomicLongArray committed = new AtomicLongArray(most);
        AtomicLongArray projected = new AtomicLongArray(most);
        Semaphore arrived = new Semaphore(0);
        commits.onProjected(amount -> {
            if (amount >= firstAmount) {
                projected.set((int) (amount - firstAmount), System.nanoTime());
                arrived.release();
            }
        });
        long start = System.nanoTime();
        Callers.inParallel(caller -> {
            for (int n = caller; n < most && condition.getAsBoolean(); n += Callers.THREADS) {
                long time = start + n * 1_000_000_000L / perSecond;
                waitUntil(time);
                int account = Callers.accountOf(caller, n / Callers.THREADS);
                long amount = callers.nextAmount(account);
                int slot = (int) (amount - firstAmount);
                due.set(slot, time);
                commits.send(
                        () -> bank.deposit(Callers.id(account), amount), () -> committed.set(slot, System.nanoTime()));
            }
        });
        long nanos = System.nanoTime() - start;
        int sent = (int) (callers.sent() + 1 - firstAmount);
        if (sent == 0) {
            throw new IllegalStateException("The condition for sampling ended before the first command");
        }
        if (IntStream.range(0, sent).anyMatch(slot -> committed.get(slot) == 0)) {
            throw new IllegalStateException("A command's commit was not seen");
        }
        if (!arrived.tryAcquire(sent, 1, TimeUnit.MINUTES)) {
            throw new IllegalStateException(
                    "Only " + arrived.availablePermits() + " of " + sent + " deposits were projected");
        }
        commits.onProjected(amount -> {});
        return figures(millis(committed, projected, sent), millis(due, projected, sent), sent * 1e9 / nanos);
    }

    private Map<String, Double> figures(double[] fromCommit, double[] fromDue, double rate) {
        Map<String, Double> figures = new HashMap<>(Map.of(
                "p50_ms", percentile(fromCommit, 50),
                "p99_ms", percentile(fromCommit, 99),
                // A stall that holds the callers up shows only here.
                "p99_from_due_ms", percentile(fromDue, 99),
                "samples", (double) fromCommit.length,
                "commands_per_second", rate));
        if (rate < LEAST_SHARE_OF_THE_RATE * perSecond) {
            figures.put("missed_rate", (double) perSecond);
        }
        return figures;
    }

    private static void waitUntil(long nanoTime) {
        for (long left = nanoTime - System.nanoTime(); left > 0; left = nanoTime - System.nanoTime()) {
            LockSupport.parkNanos(left);
        }
    }

    private static double[] millis(AtomicLongArray from, AtomicLongArray to, int count) {
        return IntStream.range(0, count)
                .mapToDouble(slot -> Math.max(0, to.get(slot) - from.get(slot)) / 1e6)
                .sorted()
                .toArray();
    }

    /** By the nearest rank. */
    private static double percentile(double[] sorted, int percent) {
        return sorted[(sorted.length * percent + 99) / 100 - 1];
    }
}
