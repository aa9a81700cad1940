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
        Path root = Path.of(arguments[0]).toAbsolutePath().normalize();
        new Benchmark(root, Plan.from(System.getProperties())).run();
    }

    private void run() throws IOException, InterruptedException {
        Path file = Files.createDirectories(root.resolve("target")).resolve(plan.file());
        Files.deleteIfExists(file);
        Report report = new Report(runs, setting);
        setting.put("rounds_planned", plan.rounds());
        setting.put("rounds_done", 0);
        for (int round = 1; round <= plan.rounds(); round++) {
            for (Trial trial : plan.trials()) {
                if (!trial.phasesIn(round).isEmpty()) {
                    run(trial, round);
                }
            }
            // A run that is cut off leaves its whole rounds, in which every contender has had its turn.
            setting.put("rounds_done", round);
            report.write(file);
        }
        report.print(System.out);
        System.out.println("Wrote " + file);
        if (!runs.failures().isEmpty()) {
            throw new IllegalStateException(String.join("\n", runs.failures()));
        }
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
            Map<String, List<Double>> figures = launcher.run(round);
            runs.add(new Runs.Run(trial.name(), round, figures));
            System.out.printf(
                    "  %d s: %s%n",
                    TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start),
                    figures.entrySet().stream()
                            .map(figure -> figure.getKey() + " " + rounded(figure.getValue()))
                            .collect(Collectors.joining(", ")));
        } catch (IllegalStateException failure) {
            // The other trials still run, and the benchmark fails at its end.
            runs.fail(failure.toString());
            System.out.println("  " + failure);
        }
    }

    private static String rounded(List<Double> values) {
        return values.stream()
                .map(value -> String.format(Locale.ROOT, "%.1f", value))
                .collect(Collectors.joining("/"));
    }
}
