package io.protean.starter;

import io.lettuce.core.Range;
import io.lettuce.core.RedisClient;
import io.lettuce.core.RedisURI;
import io.lettuce.core.api.sync.RedisCommands;
import io.protean.test.internal.RedisServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A test's own line to Redis. */
final class Redis implements AutoCloseable {

    private final RedisClient client;
    private final RedisCommands<String, String> commands;

    Redis(RedisServer server) {
        client = RedisClient.create(RedisURI.create(server.host(), server.port()));
        commands = client.connect().sync();
    }

    RedisCommands<String, String> commands() {
        return commands;
    }

    List<String> bodies(String stream) {
        return commands.xrange(stream, Range.unbounded()).stream()
                .map(entry -> entry.getBody().get("data"))
                .toList();
    }

    void add(String stream, String body) {
        commands.xadd(stream, Map.of("data", body));
    }

    long pending(String stream, String group) {
        return commands.xpending(stream, group).getCount();
    }

    @Override
    public void close() {
        client.shutdown(Duration.ZERO, Duration.ofSeconds(2));
    }
}
