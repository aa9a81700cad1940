package io.protean.benchmark.protean.stored;

import io.protean.Priority;
import io.protean.benchmark.workload.Bank;
import io.protean.benchmark.workload.Callers;
import io.protean.benchmark.workload.Commits;
import io.protean.benchmark.workload.Latency;
import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Sizes;
import java.util.Map;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.stereotype.Component;

/** The latency of production events while a backfill is being worked off. */
@Component("backfill")
record Backfill(
        Bank bank,
        Callers callers,
        Commits commits,
        @Qualifier("briefLatency") Latency latency,
        BulkDeposits deposits,
        Sizes sizes)
        implements Phase {
    /** More than the production events that may be on their way, so only backfill can make up this many. */
    private static final int STILL_WAITING = 500;

    @Override
    public Map<String, Double> run() throws InterruptedException {
        long before = commits.projected();
        bank.stopDelivering();
        deposits.make(5 * sizes.measured(), Priority.LOW);
        bank.startDelivering();
        commits.awaitProjected(before + 1);
        return latency.sampleWhile(() -> callers.sent() - commits.projected() > STILL_WAITING);
    }
}
