package io.protean.test.internal;

import org.testcontainers.containers.GenericContainer;

/** Redis in a container. */
final class RedisContainerServer implements RedisServer {

    private static final int PORT = 6379;

    private final GenericContainer<?> container = new GenericContainer<>("redis:7");

    RedisContainerServer() {
        container.addExposedPort(PORT);
        container
                .withCreateContainerCmdModifier(command -> Loopback.publish(command, PORT))
                .start();
    }

    @Override
    public String host() {
        return container.getHost();
    }

    @Override
    public int port() {
        return container.getMappedPort(PORT);
    }

    @Override
    public void close() {
        container.stop();
    }
}
