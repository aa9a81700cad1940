package io.protean.internal.redis;

import io.lettuce.core.ClientOptions;
import io.lettuce.core.RedisURI;
import io.lettuce.core.SocketOptions;
import io.lettuce.core.TimeoutOptions;
import io.lettuce.core.cluster.ClusterClientOptions;
import io.lettuce.core.cluster.ClusterTopologyRefreshOptions;
import io.lettuce.core.resource.ClientResources;
import io.lettuce.core.resource.Delay;
import io.protean.spi.Broker;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.springframework.data.redis.connection.RedisClusterConfiguration;
import org.springframework.data.redis.connection.RedisConfiguration;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.data.redis.connection.RedisStandaloneConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceClientConfiguration;
import org.springframework.data.redis.connection.lettuce.LettuceConnectionFactory;

/** Connections to another service's Redis. They are no bean, since one would switch off the application's own. */
public final class ExternalRedis implements AutoCloseable {

    /** Lettuce's own delay grows to half a minute, for which delivery would stay down after Redis is back. */
    public static final Delay RECONNECT_DELAY =
            Delay.exponential(Duration.ZERO, Duration.ofSeconds(1), 2, TimeUnit.MILLISECONDS);

    private final ClientResources resources =
            ClientResources.builder().reconnectDelay(RECONNECT_DELAY).build();
    private final LettuceConnectionFactory connections;

    /** Connects to nothing yet. */
    public ExternalRedis(String url, boolean cluster, Duration timeout) {
        RedisURI uri = RedisURI.create(url);
        ClientOptions.Builder options = cluster
                ? ClusterClientOptions.builder()
                        .topologyRefreshOptions(ClusterTopologyRefreshOptions.builder()
                                .enablePeriodicRefresh()
                                .build())
                : ClientOptions.builder();
        options.socketOptions(SocketOptions.builder().connectTimeout(timeout).build())
                .timeoutOptions(TimeoutOptions.enabled());
        LettuceClientConfiguration client = LettuceClientConfiguration.builder()
                .apply(uri)
                .commandTimeout(timeout)
                .clientOptions(options.build())
                .clientResources(resources)
                .build();
        connections = new LettuceConnectionFactory(
                cluster ? clusterOf(uri) : LettuceConnectionFactory.createRedisConfiguration(uri), client);
        connections.start();
    }

    public static boolean isValidUrl(String url) {
        try {
            RedisURI.create(url);
            return true;
        } catch (IllegalArgumentException | IllegalStateException e) {
            return false;
        }
    }

    public RedisConnectionFactory connections() {
        return connections;
    }

    public Broker broker() {
        return new RedisBroker(connections);
    }

    @Override
    public void close() {
        connections.destroy();
        resources.shutdown(0, 2, TimeUnit.SECONDS).awaitUninterruptibly();
    }

    private static RedisConfiguration clusterOf(RedisURI uri) {
        RedisStandaloneConfiguration node =
                (RedisStandaloneConfiguration) LettuceConnectionFactory.createRedisConfiguration(uri);
        RedisClusterConfiguration cluster =
                new RedisClusterConfiguration().clusterNode(node.getHostName(), node.getPort());
        cluster.setUsername(node.getUsername());
        cluster.setPassword(node.getPassword());
        return cluster;
    }
}
