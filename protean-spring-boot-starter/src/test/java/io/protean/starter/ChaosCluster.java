package io.protean.starter;

import com.example.guests.Guests;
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
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Three ledgers in their own JVMs, with their servers, and the things that can happen to them. */
final class ChaosCluster implements AutoCloseable {

    static final int NODES = 3;

    private static final Duration LEASE = Duration.ofSeconds(4);

    private static final int MOST_PARTITIONS = 3;

    /** Long enough for the log to still have what a restore takes back. */
    private static final String RETENTION = "45s";

    private static final String NOTES_SINCE_BACKUP = """
        select body::json #>> '{data,note}' from protean_system.messages m
        where type in ('Ledger.Deposited.v1', 'Ledger.CheckedIn.v1') and not exists (select from %s b where b.position = m.position)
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
    private final AtomicInteger nodesOfFirstRelease = new AtomicInteger();
    private int partitions = 2;
    private boolean removesEvents;

    ChaosCluster(SubscriptionType type) {
        this.type = type;
    }

    void start() {
        startEach(this::todays);
    }

    void startOn(FirstRelease release) {
        nodesOfFirstRelease.set(NODES);
        startEach(node -> ofFirstRelease(node, release));
    }

    private void startEach(IntFunction<Node> starter) {
        servers.putAll(redis.properties());
        if (type == SubscriptionType.EVENT_STORE) {
            redis.kill();
        }
        Arrays.setAll(nodes, starter);
        Stream.of(nodes).forEach(Node::awaitStarted);
    }

    Http http(int node) {
        return new Http(ports[node]);
    }

    JdbcClient sql() {
        return Servers.sql(servers);
    }

    long number(String query) {
        return sql().sql(query).query(Long.class).single();
    }

    boolean isUpgraded() {
        return nodesOfFirstRelease.get() == 0;
    }

    /** Returns when the part that was hit is running again. */
    void inflict(ChaosFault fault, int node, ChaosGuests guests) throws InterruptedException, IOException {
        switch (fault) {
            case KILL_NODE -> {
                nodes[node].close();
                startWithOtherPartitions(node);
            }
            case UPGRADE_NODE -> {
                int old = nodesOfFirstRelease.get() - 1;
                shutDown(old);
                startWithOtherPartitions(old);
                nodesOfFirstRelease.decrementAndGet();
            }
            case START_EVENT_RETENTION -> {
                removesEvents = true;
                shutDown(node);
                startWithOtherPartitions(node);
            }
            case REBUILD -> {
                // Its events are those of an event-sourced aggregate, which retention leaves.
                App.eventually().until(() -> act(node, "rebuild", "ledger.Stays"));
                if (!removesEvents) {
                    App.eventually().until(() -> act(node, "rebuild", "ledger.Tallies"));
                }
            }
            case ERASE -> guests.erase(node);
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
                        .until(() -> number("select count(breaker_opened_at) from protean_system.subscriptions") > 0);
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
        return post(node, "/actuator/protean/" + action, "{\"subscription\": \"" + subscription + "\"}");
    }

    /** Returns whether the node answered with 200. */
    boolean post(int node, String path, String json) {
        try {
            return http(node).post(path, json).statusCode() == 200;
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

    /** The other replicas own partitions meanwhile, and must divide the aggregates anew. */
    private void startWithOtherPartitions(int node) {
        partitions = partitions % MOST_PARTITIONS + 1;
        nodes[node] = todays(node).awaitStarted();
        App.eventually()
                .atMost(Duration.ofMinutes(2))
                .alias("the change to " + partitions + " partitions")
                .until(() -> number("select count(*) from protean_system.subscriptions where partitions = " + partitions
                                + " and name in ('ledger.Journal', 'ledger.Tallies', 'ledger.Stays')")
                        == 3);
    }

    private void shutDown(int node) {
        nodes[node].signal("TERM");
        nodes[node].awaitExit();
    }

    private List<String> settingsOfEachRelease(int node) {
        return List.of(
                "spring.main.web-application-type=servlet",
                "server.port=" + ports[node],
                "protean.server.lease-timeout=" + LEASE.toMillis(),
                "protean.server.default-subscription-profile=production",
                "protean.server.default-subscription-type=" + type,
                "protean.server.priority-lanes.enabled=true",
                "protean.server.subscriptions.Journal.partitions=" + partitions,
                "protean.server.subscriptions.Tallies.partitions=" + partitions,
                "protean.server.concurrency=2",
                "protean.outbox.cleanup-interval=1s");
    }

    private Node ofFirstRelease(int node, FirstRelease release) {
        List<String> settings = new ArrayList<>(settingsOfEachRelease(node));
        settings.add("protean.domain.packages=com.example.ledger,com.example.alarms");
        // Today's libraries include some that its ledger did not have.
        settings.add(App.excludingOnly("org.springframework"));
        return new Node(LedgerNode.class, release.classPath(), "256m", servers, settings.toArray(String[]::new));
    }

    private Node todays(int node) {
        List<String> settings = new ArrayList<>(settingsOfEachRelease(node));
        settings.addAll(List.of(
                "spring.main.sources=" + Guests.class.getName(),
                "spring.flyway.locations=classpath:ledger/migration,classpath:guests/migration",
                "protean.domain.packages=com.example.ledger,com.example.alarms,com.example.guests",
                "protean.server.subscriptions.Stays.partitions=" + partitions,
                "protean.server.hold-aggregate=true",
                "protean.server.retry-multiplier=2",
                "protean.server.circuit-breaker-threshold=4",
                "protean.server.circuit-breaker-reset=300ms",
                "protean.server.stream-subscription.retry-delay=20ms",
                "protean.server.event-store-subscription.retry-delay=20ms",
                // A frozen node wakes up with its handlers overdue.
                "protean.server.subscriptions.Tallies.handler-timeout=3s",
                "protean.message-log.command-retention=" + RETENTION,
                "management.endpoints.web.exposure.include=protean",
                "management.endpoint.protean.access=unrestricted",
                LedgerNode.OUTAGE_FILE + "=" + outage.toAbsolutePath()));
        if (removesEvents) {
            settings.add("protean.message-log.event-retention=" + RETENTION);
        }
        return Node.ledger(servers, settings.toArray(String[]::new));
    }

    private void onRedis(Consumer<Redis> action) {
        try (Redis client = new Redis(redis)) {
            action.accept(client);
        }
    }
}
