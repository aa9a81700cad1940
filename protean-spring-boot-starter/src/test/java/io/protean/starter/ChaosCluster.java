package io.protean.starter;

import io.protean.SubscriptionType;
import io.protean.test.internal.EmbeddedPostgresServer;
import io.protean.test.internal.EmbeddedRedisServer;
import io.protean.test.internal.Http;
import io.protean.test.internal.Loopback;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Three ledgers in their own JVMs, with their servers, and the things that can happen to them. */
final class ChaosCluster implements AutoCloseable {

    static final int NODES = 3;

    private static final Duration LEASE = Duration.ofSeconds(4);

    private static final String NOTES_SINCE_BACKUP = """
        select body::json #>> '{data,note}' from protean_system.messages m
        where type = 'Ledger.Deposited.v1' and not exists (select from %s b where b.position = m.position)
        """.formatted(Backup.copyOf("protean_system.message_log"));

    /** The notes of the commands that had committed, and that a restore took back. */
    final Set<String> undone = new HashSet<>();

    private final EmbeddedPostgresServer postgres = new EmbeddedPostgresServer(true);
    private final EmbeddedRedisServer redis = new EmbeddedRedisServer();
    private final Map<String, String> servers = new HashMap<>(postgres.newDatabase());
    private final int[] ports =
            IntStream.generate(Loopback::freePort).distinct().limit(NODES).toArray();
    private final Node[] nodes = new Node[NODES];
    private final Path outage = Path.of("target", "outage-" + UUID.randomUUID());
    private final SubscriptionType type;

    enum Fault {
        KILL_NODE,
        FREEZE_NODE,
        FLUSH_REDIS,
        RESTART_REDIS_EMPTY,
        RESTART_REDIS_WITHOUT_LAST_WRITES,
        CRASH_POSTGRES,
        RESTORE_POSTGRES,
        PARTNER_OUTAGE,
        PAUSE
    }

    ChaosCluster(SubscriptionType type) {
        this.type = type;
    }

    void start() {
        servers.putAll(redis.properties());
        if (type == SubscriptionType.EVENT_STORE) {
            redis.kill();
        }
        IntStream.range(0, NODES).forEach(this::startNode);
        Stream.of(nodes).forEach(Node::awaitStarted);
    }

    Http http(int node) {
        return new Http(ports[node]);
    }

    JdbcClient sql() {
        return Servers.sql(servers);
    }

    /** Returns when the part that was hit is running again. */
    void inflict(Fault fault, int node) throws InterruptedException, IOException {
        switch (fault) {
            case KILL_NODE -> {
                nodes[node].close();
                startNode(node);
                nodes[node].awaitStarted();
            }
            case FREEZE_NODE -> {
                nodes[node].signal("STOP");
                Thread.sleep(LEASE.plusSeconds(2).toMillis());
                nodes[node].signal("CONT");
            }
            case FLUSH_REDIS -> onRedis(client -> client.commands().flushall());
            case RESTART_REDIS_EMPTY -> {
                redis.kill();
                redis.deleteSnapshot();
                redis.start();
            }
            case RESTART_REDIS_WITHOUT_LAST_WRITES -> {
                onRedis(client -> client.commands().save());
                Thread.sleep(1500);
                redis.kill();
                redis.start();
            }
            case CRASH_POSTGRES -> {
                postgres.crash();
                postgres.start();
            }
            case PARTNER_OUTAGE -> {
                Files.createFile(outage);
                App.eventually()
                        .until(() -> sql().sql("select count(breaker_opened_at) > 0 from protean_system.subscriptions")
                                .query(Boolean.class)
                                .single());
                Thread.sleep(2000);
                Files.delete(outage);
            }
            case PAUSE -> {
                App.eventually().until(() -> act(node, "pause", "ledger.Journal"));
                Thread.sleep(2000);
                App.eventually().until(() -> act((node + 1) % NODES, "resume", "ledger.Journal"));
            }
            case RESTORE_POSTGRES -> {
                Backup backup = new Backup(servers);
                Thread.sleep(1500);
                undone.addAll(backup.restore(locked ->
                        locked.sql(NOTES_SINCE_BACKUP).query(String.class).list()));
            }
        }
    }

    /** Does what an operator would at the Observatory, and returns whether the node said that it has. */
    boolean act(int node, String action, String subscription) {
        try {
            return http(node)
                            .post("/actuator/protean/" + action, "{\"subscription\": \"" + subscription + "\"}")
                            .statusCode()
                    == 200;
        } catch (UncheckedIOException noAnswer) {
            return false;
        }
    }

    boolean allNodesAreAlive() {
        return Stream.of(nodes).allMatch(Node::isAlive);
    }

    @Override
    public void close() {
        try (postgres;
                redis) {
            Stream.of(nodes).filter(Objects::nonNull).forEach(Node::close);
        }
    }

    private void startNode(int node) {
        nodes[node] = Node.ledger(
                servers,
                "spring.main.web-application-type=servlet",
                "server.port=" + ports[node],
                "protean.server.lease-timeout=" + LEASE.toMillis(),
                "protean.server.default-subscription-profile=production",
                "protean.server.default-subscription-type=" + type,
                "protean.domain.packages=com.example.ledger,com.example.alarms",
                "protean.server.priority-lanes.enabled=true",
                "protean.server.subscriptions.Journal.partitions=2",
                "protean.server.concurrency=2",
                "protean.server.hold-aggregate=true",
                "protean.server.retry-multiplier=2",
                "protean.server.circuit-breaker-threshold=4",
                "protean.server.circuit-breaker-reset=300ms",
                "protean.server.stream-subscription.retry-delay=20ms",
                "protean.server.event-store-subscription.retry-delay=20ms",
                // A frozen node wakes up with its handlers overdue.
                "protean.server.subscriptions.Tallies.handler-timeout=3s",
                "management.endpoints.web.exposure.include=protean",
                "management.endpoint.protean.access=unrestricted",
                LedgerNode.OUTAGE_FILE + "=" + outage.toAbsolutePath(),
                "protean.outbox.cleanup-interval=1s");
    }

    private void onRedis(Consumer<Redis> action) {
        try (Redis client = new Redis(redis)) {
            action.accept(client);
        }
    }
}
