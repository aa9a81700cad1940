package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Tally;
import io.protean.CommandOptions;
import io.protean.Priority;
import io.protean.Projections;
import io.protean.internal.postgres.PostgresStorage;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.json.JsonMapper;

@Servers.Needed
@Tag("slow")
class PriorityLanesTest {

    private static final String LANES = "protean.server.priority-lanes.";
    private static final String ON = LANES + "enabled=true";
    private static final String WRITE_ONLY = "protean.server.enabled=false";

    private final Map<String, String> servers = Servers.fresh();

    @AutoClose
    private final Redis redis = new Redis(Servers.shared().redis);

    @Test
    void whatIsBelowTheThresholdTakesTheBackfillLaneWithAllThatItCauses() {
        try (App app = App.start(
                servers,
                ON,
                LANES + "threshold=-50",
                LANES + "backfill-suffix=slow",
                "protean.outbox.cleanup-interval=1h",
                "protean.server.stream-subscription.max-retries=0")) {
            String account = app.accounts().openNew();
            String caused = app.accounts().openNew();
            app.script().inEventHandler = (event, metadata) -> {
                if ("bulk".equals(event.note())) {
                    app.accounts().deposit(new Account.Deposit(caused, 1, "caused"));
                }
                assertThat(event.note()).isNotEqualTo("caused");
            };

            Priority.LOW.run(() -> app.depositAtOnce(account, List.of("low")));
            Priority.BULK.run(() -> {
                app.depositAtOnce(account, List.of("bulk"));
                app.accounts()
                        .deposit(
                                new Account.Deposit(account, 1, "urgent"),
                                CommandOptions.defaults().withPriority(Priority.HIGH));
            });

            assertThat(app.awaitDeadLetters(1).get(0).stream()).isEqualTo("ledger::account:slow");
            assertThat(notesOn("ledger::account")).containsExactly("low", "urgent");
            assertThat(notesOn("ledger::account:slow")).containsExactly("bulk", "caused");
            App.eventually()
                    .untilAsserted(() ->
                            assertThat(notesOn("ledger::account:slow:dlq")).containsExactly("caused"));
        }
    }

    @Test
    void productionWaitsOnlyForTheBackfillInHand() {
        try (App app = App.start(servers, ON)) {
            List<String> order = new CopyOnWriteArrayList<>();
            CountDownLatch mayGoOn = new CountDownLatch(1);
            app.script().inEventHandler = (event, metadata) -> {
                order.add(event.note());
                Threads.waitFor(mayGoOn);
            };
            Priority.LOW.run(() -> app.depositAtOnce(app.accounts().openNew(), Collections.nCopies(200, "backfill")));
            App.eventually().until(() -> order.size() == 1);

            app.depositAtOnce(app.accounts().openNew(), Collections.nCopies(60, "production"));
            // Once a second batch has been read, the first is in the workers' queue.
            App.eventually().until(() -> redis.pending(App.STREAM, "ledger.Journal") > 10);
            mayGoOn.countDown();

            App.eventually().until(() -> order.size() == 260);
            assertThat(order.subList(1, 11)).containsOnly("production");
            // A worker that is quicker than production's reader goes on with the backfill that was read ahead.
            assertThat(order.lastIndexOf("production"))
                    .as("60 of its own, and the two batches of backfill in hand")
                    .isLessThan(80);
        }
    }

    @Test
    void noFurtherBackfillIsReadWhileProductionIsInHandThoughAWorkerIsIdle() {
        try (App app = App.start(servers, ON, "protean.server.subscriptions.Journal.concurrency=2")) {
            CountDownLatch running = new CountDownLatch(1);
            CountDownLatch mayFinish = new CountDownLatch(1);
            app.script().inEventHandler = (event, metadata) -> {
                if ("production".equals(event.note())) {
                    running.countDown();
                    Threads.waitFor(mayFinish);
                }
            };
            app.depositAtOnce(app.accounts().openNew(), List.of("production"));
            Threads.waitFor(running);

            String account = app.accounts().openNew();
            Priority.LOW.run(() -> app.depositAtOnce(account, Collections.nCopies(40, "backfill")));

            App.eventually().until(() -> app.tallied(account) == 40);
            App.eventually()
                    .during(Duration.ofMillis(500))
                    .atMost(Duration.ofSeconds(10))
                    .untilAsserted(() -> assertThat(app.journal(account))
                            .as("what a read that was already waiting brought")
                            .hasSizeLessThanOrEqualTo(10));
            mayFinish.countDown();
            App.eventually().until(() -> app.journal(account).size() == 40);
        }
    }

    @Test
    void theRelayTakesProductionFirstAndTurningLanesOffStrandsNothing() {
        String early;
        String late;
        try (App writer = App.start(servers, ON, WRITE_ONLY)) {
            early = Priority.LOW.call(() -> writer.accountWith(30));
            late = writer.accountWith(5);

            assertThat(headsAfterNumbering(writer, 3, 30)).containsExactly("ledger::account 3");
            assertThat(headsAfterNumbering(writer, 30, 0)).containsExactly("ledger::account 5");
            assertThat(headsAfterNumbering(writer, 30, 4)).containsExactly("ledger::account:backfill 4");
        }

        try (App lanesOff = App.start(servers, "protean.outbox.cleanup-interval=100ms")) {
            lanesOff.awaitHandledOnce(early, 30);
            lanesOff.awaitHandledOnce(late, 5);
            App.eventually().until(() -> redis.commands().xlen("ledger::account:backfill") == 0);
        }
    }

    private static List<String> headsAfterNumbering(App app, int max, int maxBackfill) {
        return app.bean(PostgresStorage.class).outbox().number("default", max, maxBackfill).stream()
                .map(run -> run.stream().name() + " " + run.stream().head())
                .toList();
    }

    @Test
    void aStreamWhosePublishHangsHoldsUpNoOther() {
        try (App app = App.start(List.of(LedgerApplication.class, FaultyBroker.class), servers, ON)) {
            CountDownLatch hanging = new CountDownLatch(1);
            CountDownLatch mayGoOn = new CountDownLatch(1);
            app.bean(FaultyBroker.class).beforePublish = stream -> {
                if (stream.endsWith(":backfill")) {
                    hanging.countDown();
                    Threads.waitFor(mayGoOn);
                }
            };
            String stuck = Priority.LOW.call(() -> app.accountWith(1));
            Threads.waitFor(hanging);

            // In Redis itself, since a subscription would in the end fetch it from the database.
            app.depositAtOnce(app.accounts().openNew(), List.of("flowing"));
            App.eventually().until(() -> redis.commands().exists("protean:relayed:{" + App.STREAM + "}") == 1);

            mayGoOn.countDown();
            app.awaitHandledOnce(stuck, 1);
        }
    }

    @Test
    void aLaneThatAnotherProcessOpensIsReadWithNoRestart() {
        // With batches of one, each production event looks like the start of a backlog, which must not hold up the
        // lane.
        try (App worker = App.start(
                servers,
                "protean.server.messages-per-tick=1",
                "protean.server.tick-interval=0",
                "protean.server.stream-subscription.blocking-timeout=1h",
                "spring.data.redis.timeout=3h")) {
            try (App migration = App.start(servers, ON, WRITE_ONLY, "protean.server.partitions=5")) {
                for (int round = 0; round < 2; round++) {
                    worker.awaitHandledOnce(worker.accountWith(1), 1);
                    worker.awaitHandledOnce(Priority.LOW.call(() -> migration.accountWith(3)), 3);
                }
                assertThat(worker.count("protean_system.leases where subscription <> 'ledger.commands'"))
                        .as("a replica that only writes has no say in partitions")
                        .isEqualTo(2);
            }
        }
    }

    private List<String> notesOn(String stream) {
        return redis.bodies(stream).stream()
                .map(body -> JsonMapper.shared().readTree(body).at("/data/note").asString())
                .toList();
    }

    @Test
    void aBackfillEventWaitsForOneOfItsAggregateThatFailedDuringARebuild() {
        try (App app = App.start(
                Servers.fresh(),
                "protean.server.priority-lanes.enabled=true",
                "protean.server.subscriptions.Tallies.max-retries=10000",
                "protean.server.subscriptions.Tallies.retry-delay=50ms")) {
            String account = app.accounts().openNew();
            String other = app.accounts().openNew();
            Priority.LOW.run(() -> app.depositAtOnce(account, List.of("earlier")));
            app.awaitIdle();
            List<String> handled = new CopyOnWriteArrayList<>();
            app.script().inProjector = (event, metadata) -> {
                assertThat(!event.note().equals("earlier") || handled.contains("elsewhere"))
                        .isTrue();
                handled.add(event.note());
            };
            CompletableFuture<?> rebuild = Threads.start(() -> {
                app.bean(Projections.class).rebuild(Tally.class);
                return app;
            });
            App.eventually().until(() -> app.count("protean_system.replays where finished") == 1);

            Priority.LOW.run(() -> {
                app.depositAtOnce(account, List.of("later"));
                app.depositAtOnce(other, List.of("elsewhere"));
            });

            app.awaitIdle();
            rebuild.join();
            assertThat(handled).containsExactly("elsewhere", "earlier", "later");
        }
    }
}
