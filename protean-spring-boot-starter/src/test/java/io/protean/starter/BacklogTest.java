package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.meters.MetersApplication;
import io.protean.DeadLetter;
import io.protean.DomainRepository;
import io.protean.test.internal.EmbeddedPostgresServer;
import io.protean.test.internal.EmbeddedRedisServer;
import io.protean.test.internal.RedisServer;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A large backlog on a small heap, an outage of the database halfway through it, and the quiet afterwards. */
@Tag("chaos")
@Tag("chaos-only")
@Timeout(value = 20, unit = TimeUnit.MINUTES)
class BacklogTest {

    private static final int TICKS_PER_METER = 100;
    private static final int METERS = 5000;
    private static final Duration OUTAGE = Duration.ofSeconds(60);
    private static final Duration QUIET = Duration.ofSeconds(60);
    private static final String[] SETTINGS = {
        "spring.application.name=meters",
        "spring.flyway.enabled=false",
        "protean.server.stream-subscription.max-retries=0"
    };

    @Test
    void drainsInOrderWithNoDeadLetterAndThenRests() throws Exception {
        Servers.assumeEmbedded();
        try (EmbeddedPostgresServer postgres = new EmbeddedPostgresServer(false);
                EmbeddedRedisServer redisServer = new EmbeddedRedisServer()) {
            Map<String, String> servers = new HashMap<>(postgres.newDatabase());
            servers.putAll(redisServer.properties());
            JdbcClient sql = createTables(servers);
            sql.sql("insert into reading select generate_series(1, ?), 0")
                    .param(METERS)
                    .update();
            LongSupplier ticks = () ->
                    sql.sql("select sum(ticks) from reading").query(Long.class).single();
            long total = (long) METERS * TICKS_PER_METER;

            redisServer.kill();
            pileUp(servers);
            redisServer.start();

            try (Connection gate = lockReadings(servers);
                    Node node = new Node(MetersApplication.class, "256m", servers, SETTINGS)) {
                // Nothing can be handled yet, so a start shows that it does not wait for the backlog.
                node.awaitStarted();
                gate.close();
                awaitTicks(node, () -> ticks.getAsLong() > total / 10);

                postgres.stop();
                Thread.sleep(OUTAGE.toMillis());
                postgres.start();

                awaitTicks(node, () -> ticks.getAsLong() == total);
                assertThat(sql.sql("select count(*) from protean_system.dead_letters")
                                .query(Long.class)
                                .single())
                        .isZero();
                assertRests(redisServer);
            }
        }
    }

    @Test
    void aHundredThousandEventsWaitBehindADeadLetterOnASmallHeapAndThenFollowItInOrder() throws Exception {
        Servers.assumeEmbedded();
        int waiting = 100_000;
        try (EmbeddedPostgresServer postgres = new EmbeddedPostgresServer(false);
                EmbeddedRedisServer redis = new EmbeddedRedisServer()) {
            Map<String, String> servers = new HashMap<>(postgres.newDatabase());
            servers.putAll(redis.properties());
            servers.put("protean.server.hold-aggregate", "true");
            // The meter has no reading, so its first tick fails.
            JdbcClient sql = createTables(servers);
            Map<String, String> writing = new HashMap<>(servers);
            writing.put("protean.server.enabled", "false");
            try (App writer = App.start(List.of(MetersApplication.class), writing, SETTINGS);
                    Node node = new Node(MetersApplication.class, "96m", servers, SETTINGS)) {
                DomainRepository<MetersApplication.Meter> meters = writer.repository(MetersApplication.Meter.class);
                meters.add(new MetersApplication.Meter());
                for (int ticks = 0; ticks <= waiting; ticks += 1000) {
                    MetersApplication.Meter meter = meters.get(0);
                    meter.tick(ticks, Math.min(ticks + 1000, waiting + 1));
                    meters.add(meter);
                }
                awaitTicks(node, () -> writer.count("protean_system.held_messages") > waiting);
                DeadLetter letter = writer.awaitDeadLetters(1).get(0);
                assertThat(letter.waiting()).isEqualTo(waiting);

                sql.sql("insert into reading values (0, 0)").update();
                writer.deadLetters().replay(letter.id());

                awaitTicks(node, () -> writer.count("reading where ticks > " + waiting) == 1);
                assertThat(writer.count("protean_system.held_messages")).isZero();
            }
        }
    }

    private static JdbcClient createTables(Map<String, String> servers) {
        JdbcClient sql = Servers.sql(servers);
        sql.sql("create table meter (id integer primary key, version bigint not null)")
                .update();
        sql.sql("create table reading (meter integer primary key, ticks integer not null)")
                .update();
        return sql;
    }

    private static void pileUp(Map<String, String> servers) {
        try (App app = App.start(List.of(MetersApplication.class), servers, SETTINGS)) {
            Threads.inParallel(2, half -> {
                for (int id = 1 + half; id <= METERS; id += 2) {
                    MetersApplication.Meter meter = new MetersApplication.Meter();
                    meter.id = id;
                    meter.tick(0, TICKS_PER_METER);
                    app.repository(MetersApplication.Meter.class).add(meter);
                }
            });
        }
    }

    private static Connection lockReadings(Map<String, String> servers) throws SQLException {
        Connection connection = Servers.dataSource(servers).getConnection();
        connection.setAutoCommit(false);
        try (Statement statement = connection.createStatement()) {
            statement.execute("lock table reading in exclusive mode");
        }
        return connection;
    }

    private static void awaitTicks(Node node, Callable<Boolean> condition) {
        App.eventually()
                .atMost(Duration.ofMinutes(10))
                .pollInterval(Duration.ofMillis(200))
                .failFast("the node has died", () -> !node.isAlive())
                .until(condition);
    }

    /** A busy loop would show as thousands of commands a second. */
    private static void assertRests(RedisServer server) throws InterruptedException {
        try (Redis redis = new Redis(server)) {
            App.eventually()
                    .atMost(Duration.ofMinutes(2))
                    .until(() -> redis.commands().xlen("meters::meter") == 0);
            long connections = redis.statistic("total_connections_received");
            long commands = redis.statistic("total_commands_processed");

            Thread.sleep(QUIET.toMillis());

            assertThat(redis.statistic("total_connections_received")).isEqualTo(connections);
            assertThat(redis.statistic("total_commands_processed") - commands).isLessThan(20 * QUIET.toSeconds());
        }
    }
}
