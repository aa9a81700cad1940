package io.protean.benchmark.workload;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.springframework.jdbc.core.JdbcTemplate;

/** Commands from the first one's start to the commit of the last one's projection. */
record Throughput(Callers callers, Commits commits, JdbcTemplate jdbc, Runnable commands) implements Phase {
    @Override
    public Map<String, Double> run() throws IOException {
        long before = callers.sent();
        double wal = walBytes();
        Optional<Duration> machineCpu = Machine.cpuTime();
        Duration cpu = ThisProcess.cpuTime();
        long start = System.nanoTime();
        commands.run();
        long nanos = commits.awaitProjected(callers.sent()) - start;
        long events = callers.sent() - before;
        Map<String, Double> figures = new HashMap<>();
        Machine.cpuTime()
                .flatMap(now -> machineCpu.map(now::minus))
                .ifPresent(used -> figures.put("machine_cpu_micros_per_event", used.toNanos() / 1e3 / events));
        figures.put("jvm_cpu_micros_per_event", ThisProcess.cpuTime().minus(cpu).toNanos() / 1e3 / events);
        figures.put("events_per_second", events * 1e9 / nanos);
        figures.put("wal_bytes_per_event", (walBytes() - wal) / events);
        figures.put("resident_mb", ThisProcess.residentMegabytes());
        return figures;
    }

    private double walBytes() {
        return requireNonNull(jdbc.queryForObject("select pg_current_wal_insert_lsn() - '0/0'", Double.class));
    }
}
