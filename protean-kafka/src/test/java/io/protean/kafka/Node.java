package io.protean.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.test.internal.Processes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** A service in a JVM of its own, which a test can kill and freeze. Its output is kept under target/nodes. */
final class Node implements AutoCloseable {

    private final Process process;
    private final Path log;

    Node(Installation service, String... command) throws IOException {
        String name = service.main().getName();
        log = Files.createTempFile(Files.createDirectories(Path.of("target", "nodes")), name, ".log");
        List<String> line = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                name));
        line.addAll(List.of(command));
        line.addAll(service.with("logging.level." + name + "=info").arguments());
        ProcessBuilder builder = new ProcessBuilder(line);
        builder.environment().put("CLASSPATH", System.getProperty("java.class.path"));
        process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
    }

    Node awaitStarted() {
        Replica.eventually()
                .atMost(Duration.ofMinutes(4))
                .alias("the start in " + log)
                .failFast(() -> !process.isAlive())
                .until(() -> output().contains("seconds (process running for"));
        return this;
    }

    int awaitExit() {
        return process.onExit().join().exitValue();
    }

    String output() throws IOException {
        return new String(Files.readAllBytes(log), UTF_8);
    }

    long pid() {
        return process.pid();
    }

    void signal(String name) {
        Processes.signal(process.pid(), name);
    }

    /** Kills it, with no chance to clean up. */
    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
