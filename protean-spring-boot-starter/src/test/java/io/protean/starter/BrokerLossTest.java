package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.lettuce.core.Limit;
import io.lettuce.core.Range;
import io.protean.test.internal.EmbeddedRedisServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.Lifecycle;
import tools.jackson.databind.json.JsonMapper;

/** Redis is not the record. */
@Servers.Needed
@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class BrokerLossTest {

    private final Map<String, String> servers = Servers.fresh();

    @Test
    void aRedisThatRestartsEmptyOrWithoutItsLastWritesLosesNothing() {
        Servers.assumeEmbedded();
        try (EmbeddedRedisServer server = new EmbeddedRedisServer();
                App app = App.start(
                        servers, "spring.data.redis.port=" + server.port(), "protean.outbox.cleanup-interval=100ms")) {
            String account = app.accounts().openNew();
            for (int round = 1; round <= 2; round++) {
                CountDownLatch mayGoOn = new CountDownLatch(1);
                app.script().inEventHandler = (event, metadata) -> Threads.waitFor(mayGoOn);
                app.deposit(account, 15);
                awaitTallied(app, account, 45 * round - 30);
                if (round == 2) {
                    try (Redis redis = new Redis(server)) {
                        redis.commands().save();
                    }
                }
                app.deposit(account, 15);
                awaitTallied(app, account, 45 * round - 15);

                server.kill();
                app.deposit(account, 15);
                server.start();
                mayGoOn.countDown();

                app.awaitHandledOnce(account, 45 * round);
            }
        }
    }

    @Test
    void aFullRedisIsDrainedByAReplicaThatConnectsAnew() {
        Servers.assumeEmbedded();
        try (EmbeddedRedisServer server = new EmbeddedRedisServer();
                Redis redis = new Redis(server);
                App app = App.start(
                        servers, "spring.data.redis.port=" + server.port(), "protean.outbox.cleanup-interval=100ms")) {
            String account = app.accountWith(1);
            app.awaitHandledOnce(account, 1);
            Lifecycle subscriptions = app.context().getBean("proteanSubscriptionsLifecycle", Lifecycle.class);
            subscriptions.stop();
            app.depositAtOnce(account, List.of("first", "last"));
            App.eventually().until(() -> redis.bodies(App.STREAM).toString().contains("\"last\""));

            redis.commands().configSet("maxmemory", "1");
            subscriptions.start();

            App.eventually().until(() -> app.tallied(account) == 3);
            App.eventually().until(() -> redis.commands().xlen(App.STREAM) == 0);
        }
    }

    @Test
    void connectionsToARedisThatHasVanishedAreReplaced() {
        try (Lines lines = new Lines();
                App app = App.start(lines.proxied(), "spring.data.redis.timeout=1s")) {
            String account = app.accountWith(1);
            app.awaitHandledOnce(account, 1);

            lines.redis.abandonConnections();
            app.deposit(account, 1);

            app.awaitHandledOnce(account, 2);
        }
    }

    @Test
    void aWipedStreamIsRefilledInOrderForOtherReadersToo() {
        try (App app = App.start(servers);
                Redis redis = new Redis(Servers.shared().redis)) {
            CountDownLatch mayGoOn = new CountDownLatch(1);
            app.script().inEventHandler = (event, metadata) -> Threads.waitFor(mayGoOn);
            String account = app.accountWith(30);
            awaitTallied(app, account, 30);

            redis.commands().flushall();

            App.eventually()
                    .untilAsserted(() -> assertThat(redis.bodies(App.STREAM))
                            .extracting(body -> JsonMapper.shared()
                                    .readTree(body)
                                    .at("/metadata/domain/sequence_id")
                                    .asString())
                            .isEqualTo(IntStream.rangeClosed(1, 30)
                                    .mapToObj(version -> version + ".1")
                                    .toList()));
            mayGoOn.countDown();
            app.awaitHandledOnce(account, 30);
        }
    }

    @Test
    void nothingIsTrimmedFromUnderALaggingGroupAndWhatIsDeletedByHandIsReportedAndRecovered(CapturedOutput output) {
        String account;
        try (Redis redis = new Redis(Servers.shared().redis)) {
            try (App app = App.start(
                    servers,
                    "protean.outbox.cleanup-interval=20ms",
                    "protean.outbox.retention=0",
                    "protean.server.shutdown-timeout=0")) {
                app.script().inEventHandler = (event, metadata) -> Threads.waitFor(new CountDownLatch(1));
                account = app.accountWith(200);
                awaitTallied(app, account, 200);

                App.eventually().during(Duration.ofMillis(1500)).untilAsserted(() -> {
                    assertThat(redis.commands().xlen(App.STREAM)).isEqualTo(200);
                    assertThat(app.count("protean_system.stream_entries")).isEqualTo(200);
                });
            }
            assertThat(output.getOut())
                    .contains("ledger.Journal did not finish within protean.server.shutdown-timeout");
            String pending = redis.commands()
                    .xpending(App.STREAM, "ledger.Journal")
                    .getMessageIds()
                    .getLower()
                    .getValue();
            String last = redis.commands()
                    .xrevrange(App.STREAM, Range.unbounded(), Limit.from(1))
                    .get(0)
                    .getId();
            redis.commands().xdel(App.STREAM, pending, last);

            try (App app = App.start(servers)) {
                app.awaitHandledOnce(account, 200);
                assertThat(output.getOut())
                        .contains("Entry " + pending + " was deleted from ledger::account before ledger.Journal");
            }
        }
    }

    @Test
    void entriesFromAnEarlierDatabaseAreNotTakenForThisOnesEvents() {
        try (App earlier = App.start(servers, "protean.server.shutdown-timeout=0")) {
            earlier.script().inEventHandler = (event, metadata) -> Threads.waitFor(new CountDownLatch(1));
            awaitTallied(earlier, earlier.accountWith(5), 5);
        }
        servers.putAll(Servers.shared().postgres.newDatabase());

        try (App restored = App.start(servers)) {
            restored.awaitHandledOnce(restored.accountWith(5), 5);
            assertThat(restored.count("journal_entry")).isEqualTo(5);
        }
    }

    private static void awaitTallied(App app, String account, int deposits) {
        App.eventually().until(() -> app.tallied(account) == deposits);
    }
}
