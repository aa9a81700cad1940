package io.protean.benchmark.workload;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.Writer;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.springframework.core.env.Environment;
import org.springframework.jdbc.core.JdbcTemplate;

/** Starts a copy of this JVM, and times both while they send commands to the same accounts. */
record TwoReplicas(Callers callers, Ledger ledger, JdbcTemplate jdbc, Sizes sizes, Environment settings)
        implements Phase {
    private static final Duration PATIENCE = Duration.ofMinutes(3);

    @Override
    public Map<String, Double> run() throws IOException, InterruptedException {
        Process second = startSecond();
        try (Writer orders = second.outputWriter(UTF_8)) {
            ledger.takeOver(reportOf(second));
            // The code for conflicts has not run yet.
            rateOf(sizes.measured() / 4, second, orders);
            return Map.of("events_per_second", rateOf(sizes.measured() / 2, second, orders));
        } finally {
            second.destroyForcibly().waitFor();
        }
    }

    private double rateOf(int commandsOfEach, Process second, Writer orders) throws IOException, InterruptedException {
        awaitProjected();
        long before = ledger.sent();
        CompletableFuture<String> report =
                CompletableFuture.supplyAsync(() -> reportOf(second), task -> new Thread(task).start());
        long start = System.nanoTime();
        orders.write(commandsOfEach + "\n");
        orders.flush();
        callers.sendAtRandom(commandsOfEach, Callers.ACCOUNTS);
        ledger.takeOver(report.join());
        // A consumer that only its own JVM's commits wake would sleep through the other's last ones.
        callers.deposit(0);
        awaitProjected();
        return (ledger.sent() - before) * 1e9 / (System.nanoTime() - start);
    }

    /** Either replica may be the one that delivers, so only the database knows. */
    private void awaitProjected() throws InterruptedException {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (projected() < ledger.sent()) {
            if (System.nanoTime() - deadline > 0) {
                throw new IllegalStateException(
                        "Only " + projected() + " of " + ledger.sent() + " deposits were projected");
            }
            Thread.sleep(20);
        }
    }

    private long projected() {
        return requireNonNull(jdbc.queryForObject("select sum(deposits) from balances", Long.class));
    }

    /** Copies its log into ours until it reports. */
    private static String reportOf(Process second) {
        return second.inputReader(UTF_8)
                .lines()
                .dropWhile(TwoReplicas::copyIfLog)
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("The second replica has ended"))
                .substring(SecondReplica.SENT.length());
    }

    private static boolean copyIfLog(String line) {
        boolean log = !line.startsWith(SecondReplica.SENT);
        if (log) {
            System.out.println("second replica: " + line);
        }
        return log;
    }

    private Process startSecond() throws IOException {
        Path directory = Files.createDirectories(Path.of(settings.getRequiredProperty("trial.directory"), "replica-2"));
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
        command.addAll(List.of(
                "-Dspring.profiles.active=" + String.join(",", settings.getActiveProfiles()),
                "-Dtrial.directory=" + directory,
                "-Dtrial.phases=secondReplica",
                "-Dtrial.profile=false",
                "-classpath",
                System.getProperty("java.class.path"),
                settings.getRequiredProperty("trial.main")));
        return new ProcessBuilder(command).redirectErrorStream(true).start();
    }
}
