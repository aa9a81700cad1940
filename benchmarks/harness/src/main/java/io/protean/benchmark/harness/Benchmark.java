package io.protean.benchmark.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs a plan's trials in turns, so that a machine that speeds up or slows down favours none. A wrong result fails it, and a slow one does not. */
public final class Benchmark {
    private final Path root;
    private final Plan plan;
    private final Runs runs = new Runs();
    private final Postgres postgres = new Postgres();
    private volatile @Nullable Launcher running;
    private final Map<String, Object> setting = new TreeMap<>();

    private Benchmark(Path root, Plan plan) {
        this.root = root;
        this.plan = plan;
        setting.put("cores", Runtime.getRuntime().availableProcessors());
        setting.put("java", Runtime.version().toString());
        setting.put("os", System.getProperty("os.name") + " " + System.getProperty("os.arch"));
        setting.put("sizes", plan.sizes());
        setting.put("postgresql", postgres.show("server_version"));
        // Also after a failure or Ctrl-C.
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            try (postgres) {
                Optional.ofNullable(running).ifPresent(Launcher::close);
            }
        }));
    }

    /** Takes the directory of the benchmarks' parent module. */
    public static void main(String[] arguments) throws IOException, InterruptedException {
        Plan plan = Plan.named(System.getProperty("benchmark", "full"));
        String only = System.getProperty("benchmark.only", "");
        if (!only.isBlank()) {
            plan = plan.only(List.of(only.split(",", -1)));
        }
        Path root = Path.of(arguments[0]).toAbsolutePath().normalize();
        new Benchmark(root, Boolean.getBoolean("benchmark.profile") ? plan.profiled() : plan).run();
    }

    private void run() throws IOException, InterruptedException {
        Path file = root.resolve("target").resolve(plan.file());
        Files.deleteIfExists(file);
        for (int round = 1; round <= plan.rounds(); round++) {
            for (Trial trial : plan.trials()) {
                run(trial, round);
            }
        }
        Report report = new Report(runs, setting);
        report.print(System.out);
        report.write(file);
        System.out.println("Wrote " + file);
    }

    private void run(Trial trial, int round) throws IOException, InterruptedException {
        System.out.printf(
                "Round %d of %d, %d of %d: %s%n",
                round,
                plan.rounds(),
                plan.trials().indexOf(trial) + 1,
                plan.trials().size(),
                trial.name());
        long start = System.nanoTime();
        try (Launcher launcher = new Launcher(root, trial, plan.sizes(), postgres)) {
            running = launcher;
            Map<String, Double> figures = launcher.run();
            runs.add(new Runs.Run(trial.name(), round, figures));
            System.out.printf(
                    "  %d s: %s%n",
                    TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start),
                    figures.entrySet().stream()
                            .map(figure -> String.format(Locale.ROOT, "%s %.1f", figure.getKey(), figure.getValue()))
                            .collect(Collectors.joining(", ")));
        }
    }
}
