package io.protean.internal.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.internal.delivery.broker.CuttingConsumer;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.delivery.broker.RewritableStreams;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.model.WiringException;
import io.protean.spi.Broker;
import io.protean.spi.StreamConsumer;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;
import org.springframework.data.redis.connection.lettuce.LettucePoolingClientConfiguration;
import org.springframework.data.redis.connection.stream.Consumer;

/** Redis Streams through the application's own connection factory. Nothing connects before it is first used. */
public final class RedisBroker implements Broker, Mirror.Host, CuttingConsumer.Host, RewritableStreams {

    private static final Logger logger = LoggerFactory.getLogger(RedisBroker.class);

    /** The shared connection, and one for the application's own pipelines and transactions. */
    private static final int SPARE_CONNECTIONS = 2;

    private static final String PAST_EVERY_ID = (1L << 53) + "-0";

    private static final Pattern HAS_HASH_TAG = Pattern.compile("[^{]*\\{[^}]+}.*");

    private final RedisConnectionFactory connections;
    private final Scripts scripts;
    private final RedisRequirements requirements;
    private final RedisFailures failures = new RedisFailures();

    public RedisBroker(RedisConnectionFactory connections) {
        this.connections = connections;
        this.scripts = new Scripts(connections);
        this.requirements = new RedisRequirements(connections);
    }

    @Override
    public long publish(String stream, Run run) {
        List<String> keys = expectPublishing(stream);
        return requirements.explaining(() -> scripts.run(
                Scripts.PUBLISH,
                keys,
                Stream.concat(Stream.of(run.timeline(), run.settled(), run.first()), run.bodies().stream())));
    }

    /** Boot turns pooling on by itself if Commons Pool is present, and its pool waits for ever once it is empty. */
    @Override
    public void expectConsumers(int count) {
        if (count > 0) {
            requirements.expectVersion7();
        }
        if (connections instanceof LettuceConnectionFactory lettuce
                && lettuce.getClientConfiguration() instanceof LettucePoolingClientConfiguration pooling) {
            int size = pooling.getPoolConfig().getMaxTotal();
            if (size >= 0 && size < count + SPARE_CONNECTIONS) {
                throw new WiringException(
                        "The subscriptions keep up to " + count + " Redis connections open, and the pool has only "
                                + size,
                        "Set spring.data.redis.lettuce.pool.max-active to at least " + (count + SPARE_CONNECTIONS)
                                + ", or its enabled to false");
            }
            if (!LettucePool.isWithinReach(lettuce)) {
                logger.warn(
                        "Lettuce's pool keeps its connections to a Redis that has vanished or become a replica, which can stall delivery after a failover. Set spring.data.redis.lettuce.pool.enabled to false unless the application needs it.");
            }
        }
    }

    @Override
    public StreamConsumer consume(String stream, String group, String consumer) {
        return consume(stream, group, consumer, new SizeLimit(Integer.MAX_VALUE), false);
    }

    @Override
    public CuttingConsumer consume(String stream, String group, String consumer, SizeLimit limit, boolean foreign) {
        if (!foreign) {
            // Whoever reads the domain's stream also relays to it, and should not wait for an event to find out.
            expectPublishing(stream);
        }
        ReadScript script = new ReadScript(scripts, requirements, stream, Consumer.from(group, consumer), limit);
        return failures.watch("reconnect", () -> {
            requirements.checkReading(stream);
            return RedisConsumer.join(connections, script, foreign, failures);
        });
    }

    @Override
    public boolean trim(String stream, Trim trim) {
        String keepFrom = trim.keepFrom() == null ? PAST_EVERY_ID : idAt(trim.keepFrom());
        Stream<?> arguments = Stream.of(
                        List.of(
                                keepFrom,
                                idAt(trim.keepUnreadFrom()),
                                trim.subscriptions().size()),
                        trim.subscriptions(),
                        trim.groups())
                .flatMap(List::stream);
        requirements.expect(RedisWork.TRIM, stream);
        return requirements.explaining(() -> scripts.run(Scripts.TRIM, List.of(stream), arguments)) == 1;
    }

    @Override
    public void dropGroups(String stream, String subscription) {
        scripts.run(Scripts.DROP_GROUPS, List.of(stream), Stream.of(subscription));
    }

    @Override
    public Mirror mirror(String stream, String origin) {
        String index = beside(stream, "mirrored:" + origin);
        requirements.expect(RedisWork.MIRROR, stream);
        requirements.expect(RedisWork.INDEX_MIRROR, index);
        return new RedisMirror(scripts, List.of(stream, index));
    }

    @Override
    public long lengthOf(String stream) {
        return Long.parseLong(new String(rewrite(stream, "length").get(0), UTF_8));
    }

    @Override
    public List<StreamConsumer.Entry> entriesOf(String stream, @Nullable String after, int max, long limit) {
        List<byte[]> reply =
                rewrite(stream, "after", after == null ? "-" : "(" + after, max, ReadScript.PAGE_BYTES, limit);
        return IntStream.range(0, reply.size() / 2)
                .mapToObj(index ->
                        new StreamConsumer.Entry(new String(reply.get(2 * index), UTF_8), reply.get(2 * index + 1)))
                .toList();
    }

    @Override
    public Optional<String> replace(String stream, String id, byte[] body) {
        return rewrite(stream, "move", id, body).stream().findFirst().map(added -> new String(added, UTF_8));
    }

    /** It takes the commands that a mirror does. */
    private List<byte[]> rewrite(String stream, Object... arguments) {
        List<?> reply = (List<?>) scripts.run(Scripts.REWRITE, List.of(stream), Stream.of(arguments));
        return reply.stream().map(byte[].class::cast).toList();
    }

    @Override
    public OptionalLong backlog(String stream, String group) {
        return OptionalLong.of(
                failures.watch("info", () -> scripts.run(Scripts.BACKLOG, List.of(stream), Stream.of(group))));
    }

    @Override
    public void ping() {
        SharedConnection shared = new SharedConnection(connections);
        failures.<@Nullable Void>watch("health_check", () -> {
            try (RedisConnection connection = shared.call(connections::getConnection)) {
                RedisRequirements.<@Nullable String>needing(
                        "+ping", () -> shared.<@Nullable String>call(connection::ping));
            }
            requirements.check();
            return null;
        });
    }

    /** Returns the keys that it takes. */
    private List<String> expectPublishing(String stream) {
        String marker = beside(stream, "relayed");
        requirements.expect(RedisWork.PUBLISH, stream);
        requirements.expect(RedisWork.MARK_PUBLISHED, marker);
        return List.of(stream, marker);
    }

    /** Names a key in a stream's hash slot, which goes by the part in braces if there is one. */
    static String beside(String stream, String purpose) {
        return "protean:" + purpose + (HAS_HASH_TAG.matcher(stream).matches() ? ":" + stream : ":{" + stream + "}");
    }

    private static String idAt(Instant time) {
        return Math.max(0, time.toEpochMilli()) + "-0";
    }
}
