package io.protean.internal.redis;

import io.protean.internal.broker.Broker;
import io.protean.internal.broker.StreamConsumer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.connection.stream.Consumer;

/** Redis Streams through the application's own connection factory. Nothing connects before it is first used. */
public final class RedisBroker implements Broker {

    private static final Duration DEFAULT_COMMAND_TIMEOUT = Duration.ofSeconds(60);

    private final RedisConnectionFactory connections;
    private final Scripts scripts;
    private final Duration longestWait;

    public RedisBroker(RedisConnectionFactory connections) {
        this.connections = connections;
        this.scripts = new Scripts(connections);
        Duration commandTimeout = connections instanceof LettuceConnectionFactory lettuce && lettuce.getTimeout() > 0
                ? Duration.ofMillis(lettuce.getTimeout())
                : DEFAULT_COMMAND_TIMEOUT;
        // A read that blocked for longer than the client waits would look like a failure.
        this.longestWait = commandTimeout.dividedBy(2);
    }

    @Override
    public long publish(String stream, Run run) {
        // The braces put the marker in the stream's hash slot.
        List<String> keys = List.of(stream, "protean:relayed:{" + stream + "}");
        return scripts.run(
                Scripts.PUBLISH,
                keys,
                Stream.concat(Stream.of(run.timeline(), run.settled(), run.first()), run.bodies().stream()));
    }

    @Override
    public StreamConsumer consume(String stream, String group, String consumer) {
        return RedisConsumer.join(connections, scripts, stream, Consumer.from(group, consumer), longestWait);
    }

    @Override
    public boolean trim(String stream, List<String> groups, Instant unreadBefore) {
        String keepFrom = Math.max(0, unreadBefore.toEpochMilli()) + "-0";
        return scripts.run(Scripts.TRIM, List.of(stream), Stream.concat(Stream.of(keepFrom), groups.stream())) == 1;
    }

    @Override
    public void ping() {
        try (RedisConnection connection = connections.getConnection()) {
            connection.ping();
        }
    }
}
