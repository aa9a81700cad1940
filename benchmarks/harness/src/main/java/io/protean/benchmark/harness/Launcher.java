package io.protean.benchmark.harness;

import io.protean.test.internal.EmbeddedRedisServer;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.springframework.util.FileSystemUtils;

/** Runs one trial in fresh JVMs, with a new database, a new Redis and any Kafka that it needs, and leaves none of them behind. */
final class Launcher implements AutoCloseable {
    private static final Duration LONGEST_TRIAL = Duration.ofMinutes(20);

    private final Path root;
    private final Trial trial;
    private final List<String> sizes;
    private final Map<String, String> servers;
    private final EmbeddedRedisServer redis;
    private final List<Process> processes = new CopyOnWriteArrayList<>();
    private volatile @Nullable Kafka kafka;

    Launcher(Path root, Trial trial, List<String> sizes, Postgres postgres) {
        this.root = root;
        this.trial = trial;
        this.sizes = sizes;
        this.servers = new HashMap<>(
                postgres.newDatabase(trial.idleHandlers() > 0 || trial.options().contains("-Dtrial.profile=true")));
        this.redis = new EmbeddedRedisServer();
        servers.putAll(redis.properties());
    }

    Map<String, List<Double>> run(int round) throws IOException, InterruptedException {
        Path directory = root.resolve("target/trials").resolve(trial.name() + "-" + round);
        FileSystemUtils.deleteRecursively(directory);
        if (trial.needsKafka()) {
            Kafka started = new Kafka();
            kafka = started;
            servers.putAll(started.createTopic());
        }
        Process measuring = start(directory, trial.phasesIn(round));
        for (int replica = 2; replica <= trial.replicas(); replica++) {
            start(directory.resolve("replica-" + replica), List.of("standby"));
        }
        if (!measuring.waitFor(LONGEST_TRIAL.toSeconds(), TimeUnit.SECONDS) || measuring.exitValue() != 0) {
            throw new IllegalStateException(
                    "The trial " + trial.name() + " failed. See " + directory.resolve("output.log"));
        }
        Map<String, List<Double>> figures = new TreeMap<>();
        for (String line : Files.readAllLines(directory.resolve("figures.txt"))) {
            int equals = line.indexOf('=');
            figures.computeIfAbsent(line.substring(0, equals), first -> new ArrayList<>())
                    .add(Double.valueOf(line.substring(equals + 1)));
        }
        return figures;
    }

    /** After a signal, the main thread and the shutdown hook both call this. */
    @Override
    public synchronized void close() {
        processes.forEach(process -> {
            // A contender may have started a second replica.
            process.descendants().forEach(ProcessHandle::destroyForcibly);
            process.destroyForcibly().onExit().join();
        });
        Optional.ofNullable(kafka).ifPresent(Kafka::close);
        redis.close();
    }

    private Process start(Path directory, List<String> phases) throws IOException {
        Files.createDirectories(directory);
        Path module = root.resolve(trial.module()).resolve("target");
        String classPath = String.join(
                File.pathSeparator,
                module.resolve("classes").toString(),
                directory.toString(),
                Files.readString(module.resolve("classpath.txt")).strip());
        if (trial.idleHandlers() > 0) {
            IdleHandlers.compile(trial.idleHandlers(), directory, classPath);
        }
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString(), "-Xmx512m"));
        servers.forEach((name, value) -> command.add("-D" + name + "=" + value));
        command.addAll(sizes);
        command.addAll(trial.options());
        String main = "io.protean.benchmark." + trial.main();
        command.addAll(List.of(
                "-Dtrial.main=" + main,
                "-Dtrial.directory=" + directory,
                "-Dtrial.phases=" + String.join(",", phases),
                "-classpath",
                classPath,
                main));
        Process process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("output.log").toFile())
                .start();
        processes.add(process);
        return process;
    }
}
