package io.protean.test.internal;

import static java.util.Objects.requireNonNull;

import com.github.dockerjava.api.command.CreateContainerCmd;
import com.github.dockerjava.api.model.ExposedPort;
import com.github.dockerjava.api.model.PortBinding;
import com.github.dockerjava.api.model.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/** Keeps test servers, which have well-known passwords or none, out of reach of other machines. */
public final class Loopback {

    public static final String ADDRESS = "127.0.0.1";

    private Loopback() {}

    /** Stays below the range for outgoing connections, one of which could take the port while its server restarts. */
    public static int freePort() {
        IOException failure = new IOException("No port is free");
        for (int attempt = 0; attempt < 100; attempt++) {
            try (ServerSocket socket = new ServerSocket(
                    ThreadLocalRandom.current().nextInt(15_000, 32_000), 1, InetAddress.getLoopbackAddress())) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                failure = taken;
            }
        }
        throw new UncheckedIOException(failure);
    }

    static void publish(CreateContainerCmd container, int port) {
        requireNonNull(container.getHostConfig())
                .withPortBindings(new PortBinding(Ports.Binding.bindIp(ADDRESS), ExposedPort.tcp(port)));
    }
}
