package io.protean.test.internal;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** PostgreSQL from a binary on the class path. It keeps its port and its data across restarts. */
public final class EmbeddedPostgresServer extends PostgresServer {

    private final Path directory = Processes.newDirectory("protean-postgres");
    private final int port = Loopback.freePort();
    private final boolean durable;
    private @Nullable EmbeddedPostgres running;

    /**
     * Starts the server.
     *
     * @param durable whether a commit waits for the disk, as it does in production
     */
    public EmbeddedPostgresServer(boolean durable) {
        this.durable = durable;
        start();
    }

    @Override
    public String host() {
        return Loopback.ADDRESS;
    }

    @Override
    public int port() {
        return port;
    }

    public synchronized void start() {
        try {
            running = EmbeddedPostgres.builder()
                    .setPort(port)
                    .setDataDirectory(directory)
                    .setCleanDataDirectory(false)
                    .setRegisterShutdownHook(false)
                    .setPGStartupWait(Duration.ofSeconds(60))
                    .setServerConfig("listen_addresses", Loopback.ADDRESS)
                    .setServerConfig("synchronous_commit", "on")
                    .setServerConfig("fsync", durable ? "on" : "off")
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException("Could not start PostgreSQL", e);
        }
    }

    public synchronized void stop() {
        try (EmbeddedPostgres stopping = running) {
            running = null;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Ends the server with no checkpoint, so that its next start recovers as after a power cut. */
    public synchronized void crash() {
        try {
            long pid = Long.parseLong(
                    Files.readAllLines(directory.resolve("postmaster.pid")).get(0));
            Processes.signal(pid, "QUIT");
            while (Files.exists(directory.resolve("postmaster.pid"))) {
                LockSupport.parkNanos(10_000_000);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        stop();
    }

    @Override
    public void close() {
        stop();
        Processes.deleteDirectory(directory);
    }
}
