package io.protean.test.internal;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One Kafka node in a JVM of its own, from the caller's class path, which must hold {@code kafka_2.13}. It keeps its
 * ports and its data across restarts.
 *
 * <p>Clients use the listener {@code CLIENT}. The node talks to itself on {@code INTERNAL} and {@code CONTROLLER}, so
 * a test can secure the first alone, through {@code listener.security.protocol.map}.
 */
public final class EmbeddedKafkaServer implements AutoCloseable {

    /** The key of a setting that is not Kafka's: flags, with spaces between, in place of those for a quick start. */
    public static final String JVM_FLAGS = "jvm.flags";

    private static final String QUICK_START = "-Xmx384m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC";
    private static final Duration STARTUP_TIME = Duration.ofMinutes(2);
    private static final String LOGGING = """
            <configuration>
              <appender name="out" class="ch.qos.logback.core.ConsoleAppender">
                <encoder><pattern>%d %level %logger %msg%n</pattern></encoder>
              </appender>
              <root level="WARN"><appender-ref ref="out"/></root>
            </configuration>
            """;

    private final Path directory = Processes.newDirectory("protean-kafka");
    private final List<String> addresses = Stream.generate(Loopback::freePort)
            .distinct()
            .limit(3)
            .map(port -> Loopback.ADDRESS + ":" + port)
            .toList();
    private final Properties settings = defaults();
    private final String flags;
    // A frozen process cannot notice that its parent has gone.
    private final Thread onExit = new Thread(this::discard);
    private volatile @Nullable Process process;

    private EmbeddedKafkaServer(Map<String, String> overrides) {
        settings.putAll(overrides);
        settings.remove(JVM_FLAGS);
        flags = overrides.getOrDefault(JVM_FLAGS, QUICK_START);
    }

    public static EmbeddedKafkaServer start() {
        return start(Map.of());
    }

    /** Starts a node whose settings are overridden by these, among which may be {@link #JVM_FLAGS}. */
    public static EmbeddedKafkaServer start(Map<String, String> brokerSettings) {
        EmbeddedKafkaServer server = new EmbeddedKafkaServer(brokerSettings);
        Runtime.getRuntime().addShutdownHook(server.onExit);
        server.restart();
        return server;
    }

    public String bootstrapServers() {
        return addresses.get(0);
    }

    /** The address of {@code INTERNAL}, where every client is {@code User:ANONYMOUS}. */
    public String internalServers() {
        return addresses.get(1);
    }

    /** Kills the node if it is running, starts it, and returns once it takes requests. */
    public synchronized void restart() {
        kill();
        Path log = directory.resolve("kafka.log");
        try {
            Process started = new ProcessBuilder(command())
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            process = started;
            long deadline = System.nanoTime() + STARTUP_TIME.toNanos();
            while (!Files.readString(log).contains(KafkaMain.READY)) {
                if (!started.isAlive() || System.nanoTime() - deadline > 0) {
                    kill();
                    throw new IOException(Files.readString(log));
                }
                LockSupport.parkNanos(20_000_000);
            }
        } catch (IOException e) {
            throw new UncheckedIOException("Could not start Kafka, which needs kafka_2.13 on the class path", e);
        }
    }

    public void kill() {
        Process running = process;
        if (running != null) {
            running.destroyForcibly().onExit().join();
            process = null;
        }
    }

    /** Leaves the node's connections open and silent. */
    public void freeze() {
        signal("STOP");
    }

    public void thaw() {
        signal("CONT");
    }

    @Override
    public void close() {
        discard();
        try {
            Runtime.getRuntime().removeShutdownHook(onExit);
        } catch (IllegalStateException ignored) {
            // The JVM is ending already.
        }
    }

    private void discard() {
        kill();
        synchronized (directory) {
            Processes.deleteDirectory(directory);
        }
    }

    private void signal(String signal) {
        Processes.signal(requireNonNull(process, "Kafka is not running").pid(), signal);
    }

    private List<String> command() throws IOException {
        Path file = directory.resolve("server.properties");
        try (Writer writer = Files.newBufferedWriter(file)) {
            settings.store(writer, null);
        }
        // In a file, because the class path may be longer than a command line can be.
        String classPath = System.getProperty("surefire.test.class.path", System.getProperty("java.class.path"));
        Path arguments =
                Files.writeString(directory.resolve("arguments"), "-cp \"" + classPath.replace("\\", "\\\\") + '"');
        List<String> command = new ArrayList<>();
        command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
        Stream.of(flags.split(" ", -1)).filter(flag -> !flag.isEmpty()).forEach(command::add);
        command.add("-Dlogback.configurationFile=" + Files.writeString(directory.resolve("logback.xml"), LOGGING));
        command.addAll(List.of("@" + arguments, KafkaMain.class.getName(), file.toString()));
        return command;
    }

    private Properties defaults() {
        Properties defaults = new Properties();
        defaults.put("process.roles", "broker,controller");
        defaults.put("node.id", "1");
        defaults.put("log.dirs", directory.resolve("data").toString());
        defaults.put("listeners", "CLIENT://%s,INTERNAL://%s,CONTROLLER://%s".formatted(addresses.toArray()));
        defaults.put("listener.security.protocol.map", "CLIENT:PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT");
        defaults.put("inter.broker.listener.name", "INTERNAL");
        defaults.put("controller.listener.names", "CONTROLLER");
        defaults.put("controller.quorum.voters", "1@" + addresses.get(2));
        defaults.put("auto.create.topics.enable", "false");
        defaults.put("offsets.topic.replication.factor", "1");
        defaults.put("offsets.topic.num.partitions", "1");
        defaults.put("transaction.state.log.replication.factor", "1");
        defaults.put("transaction.state.log.min.isr", "1");
        defaults.put("transaction.state.log.num.partitions", "1");
        defaults.put("share.coordinator.state.topic.replication.factor", "1");
        defaults.put("share.coordinator.state.topic.min.isr", "1");
        defaults.put("group.initial.rebalance.delay.ms", "0");
        defaults.put("log.cleaner.dedupe.buffer.size", "2097152");
        // A node that was killed is let in again only when its last session has run out.
        defaults.put("broker.heartbeat.interval.ms", "500");
        defaults.put("broker.session.timeout.ms", "6000");
        return defaults;
    }
}
