package io.protean.benchmark.workload;

import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** How fast events that have piled up in the database reach the read model. */
public record Drain(Bank bank, Callers callers, Commits commits, Sizes sizes) implements Phase {
    private record Mark(long nanos, long projected) {}

    @Override
    public Map<String, Double> run() {
        return Map.of("drain_per_second", rateAfter(() -> callers.warmUp(sizes.measured())));
    }

    /** The clock starts at the first projection's commit, so that the time to take a lease or a token is left out. */
    public double rateAfter(Runnable pileUp) {
        bank.stopDelivering();
        long before = commits.projected();
        pileUp.run();
        if (commits.projected() != before) {
            throw new IllegalStateException("Events were delivered while the backlog should have grown");
        }
        CompletableFuture<Mark> first = CompletableFuture.supplyAsync(() -> {
            commits.awaitProjected(before + 1);
            return new Mark(System.nanoTime(), commits.projected());
        });
        bank.startDelivering();
        long end = commits.awaitProjected(callers.sent());
        return (callers.sent() - first.join().projected())
                * 1e9
                / (end - first.join().nanos());
    }
}
