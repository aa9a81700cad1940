package io.protean.benchmark.protean.stored;

import io.protean.Priority;
import io.protean.benchmark.workload.Callers;
import io.protean.benchmark.workload.Phase;
import java.util.Map;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.stereotype.Component;
import org.springframework.transaction.support.TransactionTemplate;

/** The drain of a backlog by handlers that wait, on any number of replicas. Only the database sees them all. */
@Component("slowHandler")
record SlowHandler(
        BulkDeposits deposits,
        Callers callers,
        Sql sql,
        TransactionTemplate transactions,
        @Value("${trial.replicas:1}") int replicas,
        @Value("${protean.server.concurrency:1}") int concurrency)
        implements Phase {
    private static final int EVENTS_PER_THREAD = 800;

    @Override
    public Map<String, Double> run() throws InterruptedException {
        sql.awaitAtLeast(replicas, "select count(distinct live_owner) from protean_system.lease_states");
        // The first time, new JVMs take most of the cores to compile.
        drain();
        return Map.of("events_per_second", drain());
    }

    private double drain() throws InterruptedException {
        int events = EVENTS_PER_THREAD * replicas * concurrency;
        transactions.executeWithoutResult(transaction -> {
            // The handlers get no further than their first event until the whole backlog is there.
            sql.jdbc().execute("lock table balances");
            deposits.make(events, Priority.NORMAL);
        });
        long start = System.nanoTime();
        sql.awaitAtLeast(callers.sent(), "select sum(deposits) from balances");
        return events * 1e9 / (System.nanoTime() - start);
    }
}
