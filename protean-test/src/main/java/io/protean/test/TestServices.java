package io.protean.test;

import io.protean.test.internal.PostgresServer;
import io.protean.test.internal.RedisServer;
import io.protean.test.internal.ServerKind;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * A PostgreSQL and a Redis server that exist until they are closed.
 *
 * <p>They are embedded binaries on the loopback interface, which need nothing installed. With the system property
 * {@code protean.test.services=containers}, which is the default on Windows, Testcontainers starts them instead.
 */
public final class TestServices implements AutoCloseable {

    private final PostgresServer postgres;
    private final RedisServer redis;

    private TestServices(PostgresServer postgres, RedisServer redis) {
        this.postgres = postgres;
        this.redis = redis;
    }

    /** Starts both servers, which takes a few seconds. The caller must close them. */
    public static TestServices start() {
        ServerKind kind = ServerKind.configured();
        PostgresServer postgres = kind.startPostgres();
        try {
            return new TestServices(postgres, kind.startRedis());
        } catch (RuntimeException failure) {
            postgres.close();
            throw failure;
        }
    }

    /** Creates an empty database, and returns the {@code spring.*} properties that lead to it and to Redis. */
    public Map<String, String> propertiesForNewDatabase() {
        Map<String, String> properties = new LinkedHashMap<>(postgres.newDatabase());
        properties.putAll(redis.properties());
        return properties;
    }

    RedisServer redis() {
        return redis;
    }

    @Override
    public void close() {
        try (postgres) {
            redis.close();
        }
    }
}
