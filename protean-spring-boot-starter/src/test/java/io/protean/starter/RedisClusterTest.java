package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.output.StatusOutput;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import io.protean.Priority;
import io.protean.internal.redis.ExternalRedis;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.test.internal.EmbeddedRedisServer;
import io.protean.test.internal.Loopback;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.data.redis.core.StringRedisTemplate;

/** The broker's tests again on a cluster of three, where a command that spanned hash slots would fail. */
@Tag("slow")
class RedisClusterTest extends RedisBrokerTest {

    private static final int[] FIRST_SLOTS = {0, 5461, 10923, 16384};

    private final List<EmbeddedRedisServer> nodes = new ArrayList<>();

    @Override
    ExternalRedis connect() {
        Servers.assumeEmbedded();
        List<Integer> busPorts =
                Stream.generate(Loopback::freePort).distinct().limit(3).toList();
        for (int i = 0; i < 3; i++) {
            nodes.add(new EmbeddedRedisServer(
                    "--cluster-enabled",
                    "yes",
                    "--cluster-port",
                    busPorts.get(i).toString()));
            try (Redis node = new Redis(nodes.get(i))) {
                node.commands()
                        .clusterAddSlots(IntStream.range(FIRST_SLOTS[i], FIRST_SLOTS[i + 1])
                                .toArray());
                CommandArgs<String, String> meet = new CommandArgs<>(StringCodec.UTF8)
                        .addValues("MEET", Loopback.ADDRESS, "" + nodes.get(0).port(), "" + busPorts.get(0));
                node.commands().dispatch(CommandType.CLUSTER, new StatusOutput<>(StringCodec.UTF8), meet);
            }
        }
        for (EmbeddedRedisServer server : nodes) {
            try (Redis node = new Redis(server)) {
                App.eventually().until(() -> node.commands().clusterInfo().contains("cluster_state:ok"));
            }
        }
        return new ExternalRedis("redis://" + firstNode(), true, Duration.ofSeconds(60));
    }

    @AfterAll
    void stopTheCluster() {
        nodes.forEach(EmbeddedRedisServer::close);
    }

    @Test
    void theWholeEngineRunsOnIt() {
        try (App app = App.start(
                Servers.shared().postgres.newDatabase(),
                "spring.data.redis.cluster.nodes=" + firstNode(),
                "protean.outbox.cleanup-interval=100ms",
                "protean.server.priority-lanes.enabled=true",
                "protean.server.stream-subscription.max-retries=0")) {
            StringRedisTemplate redis = app.bean(StringRedisTemplate.class);
            app.script().inEventHandler =
                    (event, metadata) -> assertThat(event.note()).isNull();

            app.awaitHandledOnce(app.accountWith(20), 20);
            app.awaitHandledOnce(Priority.LOW.call(() -> app.accountWith(20)), 20);
            app.depositAtOnce(app.accounts().openNew(), List.of("bad"));

            App.eventually()
                    .until(() -> redis.opsForStream().size(App.STREAM + ":dlq") == 1
                            && redis.opsForStream().size(App.STREAM) == 0);
            app.bean(DomainRuntime.class).serverChecks(true).get("broker").run();
        }
    }

    private String firstNode() {
        return Loopback.ADDRESS + ":" + nodes.get(0).port();
    }
}
