package io.protean.benchmark.protean.stored;

import io.protean.Priority;
import io.protean.benchmark.workload.Drain;
import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Sizes;
import java.util.Map;
import org.springframework.stereotype.Component;

/** The drain of a backlog, and of one that is ten times as long. */
@Component("longBacklog")
record LongBacklog(Drain drain, BulkDeposits deposits, Sizes sizes) implements Phase {
    @Override
    public Map<String, Double> run() {
        rateOf(2 * sizes.measured());
        double shortOne = rateOf(sizes.measured());
        return Map.of("short_drain_per_second", shortOne, "long_drain_per_second", rateOf(10 * sizes.measured()));
    }

    private double rateOf(int events) {
        return drain.rateAfter(() -> deposits.make(events, Priority.NORMAL));
    }
}
