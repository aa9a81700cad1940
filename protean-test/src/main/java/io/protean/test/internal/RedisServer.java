package io.protean.test.internal;

import java.util.Map;

/** A running Redis server. */
public interface RedisServer extends AutoCloseable {

    String host();

    int port();

    @Override
    void close();

    default Map<String, String> properties() {
        return Map.of("spring.data.redis.host", host(), "spring.data.redis.port", Integer.toString(port()));
    }
}
