package io.protean.benchmark.workload;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import org.springframework.jdbc.core.JdbcTemplate;

/** Commands from the first one's start to the commit of the last one's projection. */
public record Throughput(Callers callers, Commits commits, JdbcTemplate jdbc, int events) implements Phase {
    @Override
    public Map<String, Double> run() throws IOException {

        double wal = walBytes();
        Duration cpu = ThisProcess.cpuTime();
        long start = System.nanoTime();
        callers.send(events);
        long nanos = commits.awaitProjected(callers.sent()) - start;
        return Map.of(
                "events_per_second", events * 1e9 / nanos,
                "jvm_cpu_micros_per_event", ThisProcess.cpuTime().minus(cpu).toNanos() / 1e3 / events,
                "wal_bytes_per_event", (walBytes() - wal) / events,
                "resident_mb", ThisProcess.residentMegabytes());
    }

    private double walBytes() {
        return requireNonNull(jdbc.queryForObject("select pg_current_wal_insert_lsn() - '0/0'", Double.class));
    }
}
