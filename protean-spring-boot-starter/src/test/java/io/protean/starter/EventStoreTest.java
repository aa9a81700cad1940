package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.bank.Balance;
import com.example.bank.Balances;
import com.example.bank.Bank;
import com.example.bank.BankApplication;
import com.example.bank.Hooks;
import com.example.bank.Loan;
import com.example.bank.Observer;
import com.example.bank.Wallet;
import com.example.oldbank.OldBankApplication;
import io.protean.CommandOptions;
import io.protean.DomainRepository;
import io.protean.Projections;
import io.protean.Q;
import io.protean.exception.ExpectedVersionException;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Service;
import java.sql.Connection;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What only a real database shows: slow commits, restarts, several replicas and upgrades, all with no Redis. */
@Servers.Needed
@Tag("slow")
class EventStoreTest {
    private static final Duration SLOW_COMMIT =
            Duration.ofSeconds(Boolean.getBoolean("protean.test.full-size") ? 60 : 0);
    private static final String API_ONLY = "protean.server.enabled=false";
    private static final String RETRIES = "protean.server.event-store-subscription.";

    private final Map<String, String> servers = Servers.fresh();

    @Test
    @Tag("chaos")
    void aSlowCommitIsSeenOnceByALiveSubscriptionAndByARebuildThatStartedMeanwhile() throws Exception {
        try (App app = start("protean.server.subscriptions.Balances.messages-per-tick=1");
                Connection gate = Servers.dataSource(servers).getConnection()) {
            // The append has taken its position by the time that this holds its commit up.
            app.sql().sql("""
                    create function wait_at_gate() returns trigger language plpgsql as $$
                    begin perform pg_advisory_xact_lock(1); return null; end $$;
                    create constraint trigger gate after insert on protean_system.message_log initially deferred
                    for each row when (new.stream = 'bank::wallet-slow') execute function wait_at_gate()
                    """).update();
            // The rebuild will stop at this one, and so reach the slow commit's position only once that is visible.
            awaitTrail(app, open(app, "early", 1), 1);
            gate.createStatement().execute("select pg_advisory_lock(1)");
            CompletableFuture<?> slow = Threads.start(() -> open(app, "slow", 2));
            App.eventually()
                    .until(() -> app.count(
                                    "pg_locks where locktype = 'advisory' and objid = 1 and objsubid = 1 and not granted")
                            == 1);

            awaitTrail(app, open(app, "quick", 3), 3);
            Thread.sleep(SLOW_COMMIT.toMillis());
            CountDownLatch reached = new CountDownLatch(1);
            CountDownLatch mayGoOn = new CountDownLatch(1);
            app.bean(Hooks.class).inProjector = event -> {
                reached.countDown();
                Threads.waitFor(mayGoOn);
            };
            rebuild(app);
            Threads.waitFor(reached);
            gate.close();
            slow.join();
            App.eventually().until(() -> app.bean(Observer.class).about("slow").size() == 2);
            mayGoOn.countDown();

            app.awaitIdle();
            assertThat(trailOf(app, "slow")).isEqualTo("1 2 ");
            assertThat(trailOf(app, "quick")).isEqualTo("1 2 3 ");
        }
    }

    @Test
    void whatHadNoPositionWhenARebuildWasAskedForComesOnceAfterIt() {
        try (App writer = start(API_ONLY)) {
            try (App worker = start()) {
                awaitTrail(worker, open(worker, "w", 5), 5);
            }
            credit(writer, "w", 5);
            rebuild(writer);
            credit(writer, "w", 5);

            try (App worker = start("protean.server.partitions=2", "protean.server.concurrency=2")) {
                worker.awaitIdle();
                assertThat(trailOf(worker, "w")).isEqualTo(ProjectionsTest.trailThrough(15));

                Service relay = worker.bean(DomainRuntime.class).engine().relay();
                relay.stop(Deadline.in(Duration.ofSeconds(5)));
                credit(writer, "w", 1);
                rebuild(worker);
                App.eventually()
                        .until(() -> worker.bean(Projections.class)
                                .progressOf(Balance.class)
                                .orElseThrow()
                                .isDone());
                relay.start();
                worker.awaitIdle();
                assertThat(trailOf(worker, "w")).isEqualTo(ProjectionsTest.trailThrough(16));
            }
        }
    }

    @Test
    void aRebuildGetsPastWorkersWhoseTransactionsOverlap() {
        try (App app = start(
                "protean.server.subscriptions.Balances.concurrency=4",
                "protean.server.subscriptions.Balances.messages-per-tick=1")) {
            AtomicInteger projected = new AtomicInteger();
            app.bean(Hooks.class).inProjector = event -> {
                projected.incrementAndGet();
                LockSupport.parkNanos(30_000_000);
            };
            app.transactional(() -> IntStream.range(0, 600).forEach(number -> open(app, "w" + number, 1)));

            App.eventually().until(() -> projected.get() > 8);
            // This gives the workers time to begin again after the rebuild has seen their transactions end.
            app.sql().sql("""
        create function dawdle() returns trigger language plpgsql as $$ begin perform pg_sleep(1); return null; end $$;
        create trigger dawdle before update of epoch on protean_system.leases execute function dawdle()
        """).update();
            app.repository(Balance.class).exists(Q.all());
            int before = projected.get();

            rebuild(app);

            assertThat(projected.get() - before)
                    .as("events that the old workers went on to")
                    .isLessThan(300);
            app.sql().sql("drop trigger dawdle on protean_system.leases").update();
            app.bean(Hooks.class).reset();
        }
    }

    @Test
    void aRebuildGoesOnFromWhereItsReplicaStopped() {
        Queue<String> projected = new ConcurrentLinkedQueue<>();
        try (App first = start("protean.server.shutdown-timeout=0")) {
            awaitTrail(first, open(first, "w", 100), 100);
            first.bean(Hooks.class).inProjector = event -> {
                if (projected.add(event.id()) && projected.size() > 50) {
                    Threads.waitFor(new CountDownLatch(1));
                }
            };
            rebuild(first);
            App.eventually().until(() -> projected.size() > 50);
            assertThat(first.bean(Projections.class)
                            .progressOf(Balances.class)
                            .orElseThrow()
                            .fraction())
                    .isBetween(0.3, 0.6);
        }
        long committed = Servers.sql(servers)
                .sql("select total from balance")
                .query(Long.class)
                .single();
        Servers.sql(servers).sql("update balance set trail = 'kept ' || trail").update();

        try (App second = start()) {
            second.awaitIdle();
            assertThat(committed).isBetween(40L, 50L);
            assertThat(trailOf(second, "w")).isEqualTo("kept " + ProjectionsTest.trailThrough(100));
        }
    }

    @Test
    void neitherARollbackNorAnIdleTransactionStallsASubscription() throws Exception {
        try (Connection idle = Servers.dataSource(servers).getConnection()) {
            try (App app = start()) {
                idle.setAutoCommit(false);
                idle.createStatement().execute("insert into balance values ('idle', 0, 0, '')");
                open(app, "w", 1);
                // The second aggregate's id is taken, which shows only after the first has been appended.
                assertThatThrownBy(() ->
                                app.transactional(() -> List.of("gone", "w").forEach(id -> open(app, id, 1))))
                        .isInstanceOf(ExpectedVersionException.class);
                credit(app, "w", 1);
                awaitTrail(app, "w", 2);
            }
            try (App restarted = start()) {
                credit(restarted, "w", 1);
                awaitTrail(restarted, "w", 3);
                assertThat(restarted.bean(Observer.class).about("gone")).isEmpty();
            }
        }
    }

    @Test
    void twoReplicasAppendInTurnAndEachHandlerCommandAndTimeoutRunsOnce() {
        try (App one = start("protean.server.partitions=2");
                App other = start("protean.server.partitions=2")) {
            List<App> replicas = List.of(one, other);
            open(one, "turns", 0);
            IntStream.range(0, 40).forEach(turn -> credit(replicas.get(turn % 2), "turns", 1));
            replicas.forEach(replica -> replica.bean(Hooks.class).inProcess = (step, process) -> {
                if (step.equals("granted")) {
                    process.setTimeout("reminder", Duration.ofMillis(50));
                }
            });
            List<String> debtors = IntStream.range(0, 20)
                    .mapToObj(number -> open(one, "d" + number, 0))
                    .toList();
            for (String id : debtors) {
                App replica = replicas.get(id.hashCode() & 1);
                replica.repository(Loan.class).add(Loan.of(id, new Loan.Granted(id, id)));
                replica.bean(Bank.class)
                        .send(
                                new Wallet.Credit(id, 1, null, null),
                                CommandOptions.defaults().asynchronously());
            }

            one.awaitIdle();
            assertThat(one.sql()
                            .sql(
                                    "select stream_version from protean_system.message_log where stream = 'bank::wallet-turns' and kind = 'EVENT' order by position")
                            .query(Long.class)
                            .list())
                    .isSorted()
                    .hasSize(41);
            assertThat(trailOf(one, "turns")).isEqualTo(ProjectionsTest.trailThrough(40));
            assertThat(replicas.stream().flatMap(replica -> replica.bean(Observer.class).about("turns").stream()))
                    .hasSize(40);
            assertThat(debtors).allSatisfy(id -> assertThat(trailOf(one, id)).isEqualTo("1 2 3 "));
        }
    }

    @Test
    void stepsOfOneInstanceFromDifferentAggregatesLoseNoState() {
        try (App app = start("protean.server.concurrency=4")) {
            app.repository(Loan.class).add(Loan.of("l", new Loan.Granted("l", open(app, "w", 0))));
            awaitTrail(app, "w", 1);

            app.transactional(() -> IntStream.range(0, 20)
                    .forEach(number -> app.repository(Loan.class).add(Loan.of("l" + number, new Loan.Extended("l")))));

            app.awaitIdle();
            assertThat(app.sql()
                            .sql("select state from protean_system.processes")
                            .query(String.class)
                            .single())
                    .contains("\"extensions\":20");
        }
    }

    @Test
    void withFiveWorkersAFailedEventSurvivesARestartAndIsTriedOnlyInARecoveryPass() {
        String[] settings = {"protean.server.concurrency=5", RETRIES + "recovery-interval=36500d"};
        try (App app = start(settings)) {
            app.bean(Hooks.class).inProjector = event -> assertThat(event.id()).isNotEqualTo("w40");
            app.transactional(() -> IntStream.rangeClosed(1, 150).forEach(number -> open(app, "w" + number, 1)));
            credit(app, "w40", 1);
            App.eventually().until(() -> app.count("balance") == 149 && app.count("protean_system.held_messages") == 2);
            assertThat(app.count(
                            "protean_system.held_messages where attempts = 1 and due_at > now() + interval '1 year'"))
                    .isEqualTo(1);
            app.sql()
                    .sql("update protean_system.held_messages set due_at = now() where attempts = 1")
                    .update();
            App.eventually()
                    .until(() ->
                            app.count("protean_system.held_messages where attempts = 2 and state = 'WAITING'") == 1);
        }
        Servers.sql(servers)
                .sql("update protean_system.held_messages set due_at = now() where attempts = 2")
                .update();

        try (App restarted = start(settings)) {
            awaitTrail(restarted, "w40", 2);
        }
    }

    @Test
    void withRecoveryOffAFailedEventIsParkedAtOnce() {
        try (App app = start(RETRIES + "enable-recovery=false", RETRIES + "max-retries=3")) {
            app.bean(Hooks.class).inProjector = event -> assertThat(event.id()).isEmpty();
            open(app, "w", 1);

            assertThat(app.awaitDeadLetters(1).get(0).attempts()).isEqualTo(1);
        }
    }

    @Test
    void anUpgradeReplaysOldEventsInPlaceOfItsSnapshotAndNewSubscriptionsStartFromTheLog() {
        String[] quickCleanup = {
            "protean.outbox.retention=0",
            "protean.outbox.cleanup-interval=50ms",
            "protean.server.default-subscription-type=event-store"
        };
        try (App old = BankContract.startBank(List.of(OldBankApplication.class), servers, quickCleanup)) {
            old.repository(OldBankApplication.Wallet.class).add(new OldBankApplication.Wallet("w"));
            IntStream.range(0, 15).forEach(credit -> old.domain().process(new OldBankApplication.Credit("w", 2)));
            old.domain()
                    .process(
                            new OldBankApplication.Credit("w", 100),
                            CommandOptions.defaults().scheduledFor(Instant.now().plusSeconds(3600)));
            assertThat(old.count("protean_system.snapshots")).isEqualTo(1);
            App.eventually()
                    .until(() -> old.count("protean_system.streams where head = 16") == 1
                            && old.count("protean_system.stream_entries") == 0);
        }
        Servers.sql(servers)
                .sql("update protean_system.held_messages set due_at = now()")
                .update();

        // Each load is to meet the damage that is done below.
        try (App upgraded = start("protean.aggregate-cache-size=0")) {
            awaitTrail(upgraded, "w", 16);
            DomainRepository<Wallet> wallets = upgraded.repository(Wallet.class);
            assertThat(wallets.get("w").creditsByAmount()).isEqualTo(Map.of(2L, 15, 100L, 1));
            App.eventually()
                    .until(() -> upgraded.bean(Observer.class).about("w").size() == 16);

            upgraded.sql()
                    .sql("update protean_system.snapshots set state = '{damaged'")
                    .update();
            assertThat(wallets.get("w").balance()).isEqualTo(130);
            assertThat(upgraded.count("protean_system.snapshots where state <> '{damaged'"))
                    .isEqualTo(1);

            Wallet ahead = wallets.get("w");
            upgraded.sql()
                    .sql(
                            "delete from protean_system.snapshots; delete from protean_system.message_log where stream_version in (3, 16)")
                    .update();
            assertThatThrownBy(() -> wallets.add(ahead.credit(1, null))).isInstanceOf(ExpectedVersionException.class);
            assertThatThrownBy(() -> wallets.get("w")).hasMessageContaining("Version 3 of bank::wallet-w is missing");
        }
    }

    @Test
    void whatWasHandledInlineIsNotHandledAgainByTheSubscriptionsThatFollowButIsRebuiltFrom() {
        try (App inline = start("protean.event-processing=sync")) {
            open(inline, "w", 2);
            assertThatThrownBy(() -> rebuild(inline)).hasMessageContaining("protean.event-processing");
        }
        // A stream that has had events makes new subscriptions start from the log.
        Servers.sql(servers)
                .sql(
                        "insert into protean_system.streams (broker, name, category, head, published, pruned) values ('default', 'bank::wallet', 'bank::wallet', 1, 1, 1)")
                .update();

        try (App app = start()) {
            credit(app, "w", 1);
            app.awaitIdle();
            assertThat(app.bean(Observer.class).about("w")).hasSize(1);

            app.sql().sql("delete from balance").update();
            rebuild(app);
            awaitTrail(app, "w", 3);
        }
    }

    @Test
    void aCommandOnAnEventSourcedAggregateTakesOnlyItsAppend() {
        try (App app =
                BankContract.startBank(List.of(BankApplication.class, StatementRecorder.class), servers, API_ONLY)) {
            open(app, "w", 1);

            // The append starts with a setting. Behind the recorder, the commit is a call of its own.
            assertThat(StatementRecorder.record(() -> credit(app, "w", 1))).containsExactly("set", "commit");
        }
    }

    private App start(String... settings) {
        return BankContract.startBank(
                servers,
                Stream.concat(Stream.of(BankContract.Setup.EVENT_STORE.settings()), Stream.of(settings))
                        .toArray(String[]::new));
    }

    private static String open(App app, String id, int credits) {
        Wallet wallet = new Wallet(id);
        IntStream.range(0, credits).forEach(credit -> wallet.credit(1, null));
        app.repository(Wallet.class).add(wallet);
        return id;
    }

    private static void credit(App app, String id, int times) {
        IntStream.range(0, times).forEach(credit -> app.bean(Bank.class).credit(id, 1, null));
    }

    private static void rebuild(App app) {
        app.bean(Projections.class).rebuild(Balance.class);
    }

    private static String trailOf(App app, String id) {
        return app.repository(Balance.class)
                .findById(id)
                .map(balance -> balance.trail)
                .orElse("");
    }

    private static void awaitTrail(App app, String id, int versions) {
        App.eventually()
                .untilAsserted(() -> assertThat(trailOf(app, id)).isEqualTo(ProjectionsTest.trailThrough(versions)));
    }
}
