package io.protean.benchmark.protean.stored;

import io.protean.benchmark.workload.Callers;
import io.protean.benchmark.workload.Commits;
import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Sizes;
import io.protean.benchmark.workload.ThisProcess;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/** What a replica costs while nothing happens. */
@Component("idle")
record Idle(Callers callers, Commits commits, Sql sql, Sizes sizes) implements Phase {
    private static final String CALLS = "select sum(calls) from pg_stat_statements where toplevel"
            + " and dbid = (select oid from pg_database where datname = current_database())";

    @Override
    public Map<String, Double> run() throws InterruptedException {
        sql.jdbc().execute("create extension if not exists pg_stat_statements");
        callers.send(Callers.ACCOUNTS / 10);
        commits.awaitProjected(callers.sent());
        sql.awaitAtLeast(1, "select protean_system.is_idle(array_agg(name))::int from protean_system.subscriptions");
        // The cleaners and the compiler finish meanwhile.
        Thread.sleep(2 * sizes.brief().toMillis());

        double calls = sql.number(CALLS);
        Duration cpu = ThisProcess.cpuTime();
        Duration threadsCpu = ThisProcess.threadsCpuTime();
        long seconds = 2 * sizes.brief().toSeconds();
        TimeUnit.SECONDS.sleep(seconds);
        return Map.of(
                "percent_of_a_core",
                ThisProcess.cpuTime().minus(cpu).toMillis() / 10.0 / seconds,
                "threads_percent_of_a_core",
                ThisProcess.threadsCpuTime().minus(threadsCpu).toMillis() / 10.0 / seconds,
                "queries_per_second",
                (sql.number(CALLS) - calls) / seconds,
                "subscriptions",
                sql.number("select count(*) from protean_system.lease_states where live_owner is not null"));
    }
}
