package io.protean.benchmark.workload;

import java.util.Map;

/** How fast events that have piled up in the database reach the read model. */
public record Drain(Bank bank, Callers callers, Commits commits, Sizes sizes) implements Phase {
    @Override
    public Map<String, Double> run() {
        return Map.of("drain_per_second", rateAfter(() -> callers.warmUp(sizes.measured())));
    }

    /** The clock starts before delivery does, so the time to take a lease or a token counts, and no work is done ahead. */
    public double rateAfter(Runnable pileUp) {
        bank.stopDelivering();
        long before = commits.projected();
        pileUp.run();
        long start = System.nanoTime();
        if (commits.projected() != before) {
            throw new IllegalStateException("Events were delivered while the backlog should have grown");
        }
        bank.startDelivering();
        return (callers.sent() - before) * 1e9 / (commits.awaitProjected(callers.sent()) - start);
    }
}
