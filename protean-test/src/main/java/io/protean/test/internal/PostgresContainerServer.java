package io.protean.test.internal;

import org.testcontainers.postgresql.PostgreSQLContainer;

/** PostgreSQL in a container. */
final class PostgresContainerServer extends PostgresServer {

    private final PostgreSQLContainer container = new PostgreSQLContainer("postgres:17")
            .withUsername(USER)
            .withPassword(PASSWORD)
            .withCommand("postgres", "-c", "fsync=off", "-c", "max_connections=300")
            .withCreateContainerCmdModifier(command -> Loopback.publish(command, PostgreSQLContainer.POSTGRESQL_PORT));

    PostgresContainerServer() {
        container.start();
    }

    @Override
    public String host() {
        return container.getHost();
    }

    @Override
    public int port() {
        return container.getMappedPort(PostgreSQLContainer.POSTGRESQL_PORT);
    }

    @Override
    public void close() {
        container.stop();
    }
}
