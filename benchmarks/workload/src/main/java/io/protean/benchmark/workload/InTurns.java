package io.protean.benchmark.workload;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;

/**
 * Throughput under settings that can be switched while the JVM runs. They take short turns, since a shared machine's
 * speed drifts by more from one minute to the next than such a setting costs.
 *
 * @param settings what switches each on, by its name
 */
public record InTurns(Map<String, Runnable> settings, Callers callers, Commits commits, Sizes sizes) implements Phase {

    private static final int TURNS = 20;

    @Override
    public Map<String, Double> run() {
        for (int turn = 0; turn < TURNS; turn++) {
            settings.values().forEach(setting -> {
                setting.run();
                callers.warmUp(sizes.warmUp() / TURNS / settings.size());
                commits.awaitProjected(callers.sent());
            });
        }
        int commands = 2 * sizes.measured() / TURNS;
        Map<String, Double> seconds = new HashMap<>();
        Map<String, Double> figures = new HashMap<>();
        for (int turn = 0; turn < TURNS; turn++) {
            settings.forEach((name, setting) -> {
                setting.run();
                Duration cpu = ThisProcess.cpuTime();
                long start = System.nanoTime();
                callers.send(commands);
                seconds.merge(name, (commits.awaitProjected(callers.sent()) - start) / 1e9, Double::sum);
                double micros = ThisProcess.cpuTime().minus(cpu).toNanos() / 1e3;
                figures.merge(name + "_jvm_cpu_micros_per_event", micros / commands / TURNS, Double::sum);
            });
        }
        seconds.forEach((name, total) -> figures.put(name + "_events_per_second", commands * TURNS / total));
        return figures;
    }
}
