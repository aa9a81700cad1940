package io.protean.benchmark.workload;

import java.util.Map;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;

/** The time from a command's commit to its projection's, at a steady rate. */
public record Latency(Callers callers, Commits commits, Sizes sizes) implements Phase {
    private static final int PER_SECOND = 200;

    @Override
    public Map<String, Double> run() throws InterruptedException {
        double[] millis = sample(() -> true);
        commits.awaitProjected(callers.sent());
        return Map.of("p50_ms", percentile(millis, 50), "p99_ms", percentile(millis, 99));
    }

    /** Returns the sorted latencies, in milliseconds, of the commands that it sent while a condition held. */
    public double[] sample(BooleanSupplier condition) throws InterruptedException {
        // The first second goes by while what came before dies down.
        sample(PER_SECOND, condition);
        return sample((int) sizes.paced().toSeconds() * PER_SECOND, condition);
    }

    /** By the nearest rank. */
    public static double percentile(double[] sorted, int percent) {
        return sorted[(sorted.length * percent + 99) / 100 - 1];
    }

    private double[] sample(int most, BooleanSupplier condition) throws InterruptedException {
        long firstAmount = callers.sent() + 1;
        long[] committed = new long[most];
        AtomicLongArray projected = new AtomicLongArray(most);
        Semaphore arrived = new Semaphore(0);
        commits.onProjected(amount -> {
            if (amount >= firstAmount) {
                projected.set((int) (amount - firstAmount), System.nanoTime());
                arrived.release();
            }
        });
        long start = System.nanoTime();
        int sent = 0;
        for (; sent < most && condition.getAsBoolean(); sent++) {
            int n = sent;
            LockSupport.parkNanos(start + n * (1_000_000_000L / PER_SECOND) - System.nanoTime());
            commits.send(() -> callers.deposit(n % Callers.ACCOUNTS), () -> committed[n] = System.nanoTime());
        }
        if (!arrived.tryAcquire(sent, 1, TimeUnit.MINUTES)) {
            throw new IllegalStateException(
                    "Only " + arrived.availablePermits() + " of " + sent + " deposits were projected");
        }
        commits.onProjected(amount -> {});
        return IntStream.range(0, sent)
                .mapToDouble(n -> Math.max(0, projected.get(n) - committed[n]) / 1e6)
                .sorted()
                .toArray();
    }
}
