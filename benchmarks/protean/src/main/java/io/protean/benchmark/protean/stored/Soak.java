package io.protean.benchmark.protean.stored;

import static java.util.Objects.requireNonNull;

import io.protean.benchmark.workload.Callers;
import io.protean.benchmark.workload.Commits;
import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Sizes;
import io.protean.benchmark.workload.ThisProcess;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Component;

/** A steady load for a long time. It reports the peak of each size in each third of that time. */
@Component("soak")
record Soak(Callers callers, Commits commits, JdbcTemplate jdbc, StringRedisTemplate redis, Sizes sizes)
        implements Phase {
    private static final int PER_SECOND = 800;
    private static final int SAMPLES_PER_THIRD = 25;

    @Override
    public Map<String, Double> run() throws InterruptedException {
        long start = System.nanoTime();
        long commands = sizes.soak().toSeconds() * PER_SECOND;
        CompletableFuture<Void> load = CompletableFuture.runAsync(() -> Callers.inParallel(caller -> {
            for (int n = 0; n < commands / Callers.THREADS; n++) {
                long due = start + (n * (long) Callers.THREADS + caller) * (1_000_000_000L / PER_SECOND);
                LockSupport.parkNanos(due - System.nanoTime());
                callers.deposit(Callers.accountOf(caller, n));
            }
        }));
        Map<String, Double> figures = new HashMap<>();
        for (int sample = 0; sample < 3 * SAMPLES_PER_THIRD; sample++) {
            Thread.sleep(sizes.soak().toMillis() / (3 * SAMPLES_PER_THIRD));
            int third = sample / SAMPLES_PER_THIRD + 1;
            measure().forEach((name, size) -> figures.merge(name + "_" + third, size, Math::max));
        }
        load.join();
        figures.put("events_per_second", commands * 1e9 / (commits.awaitProjected(callers.sent()) - start));
        return figures;
    }

    private Map<String, Double> measure() {
        Map<String, Double> sizes = new HashMap<>();
        sizes.put("heap_mb", ThisProcess.liveHeapMegabytes());
        sizes.put(
                "redis_entries",
                requireNonNull(redis.opsForStream().size("bank::account")).doubleValue());
        for (String table : List.of("message_log", "outbox", "stream_entries", "inbox", "streams")) {
            sizes.put(
                    table + "_mb",
                    requireNonNull(jdbc.queryForObject(
                            "select pg_total_relation_size(?::regclass) / 1048576.0",
                            Double.class,
                            "protean_system." + table)));
        }
        return sizes;
    }
}
