package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.bank.Hooks;
import com.example.bank.Loan;
import com.example.bank.Wallet;
import com.example.ledger.LedgerApplication;
import io.protean.Metadata;
import io.protean.annotation.Handle;
import io.protean.annotation.Subscriber;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What only a database can do to an aggregate that waits behind a dead letter. */
@Servers.Needed
@Tag("slow")
class HeldAggregatesInPostgresTest {

    private static final String JOURNAL = "ledger.Journal";

    /** The first release's replay, which knows nothing of a letter's place. */
    private static final String OLD_REPLAY = """
            with replayed as (delete from protean_system.dead_letters returning *)
            insert into protean_system.held_messages (feed_id, ordering_key, due_at, attempts, state, message_id, entry_id, cause, body)
            select feed_id, ordering_key, now(), 0, 'WAITING', message_id, entry_id, '', body from replayed
            """;

    private final Map<String, String> servers = Servers.fresh();

    @Test
    void theHoldOutlastsARestartATakeoverAndAChangeOfPartitions() {
        String account;
        try (App first = start()) {
            account = heldAccount(first, 2);
        }
        try (App second = start("protean.server.partitions=3");
                App third = start("protean.server.partitions=3")) {
            App.eventually()
                    .until(
                            () -> second.statusOf(JOURNAL).owners(),
                            owners -> Set.copyOf(owners).size() == 2 && !owners.contains(""));
            third.deposit(account, 2);
            second.awaitIdle();
            assertThat(second.journal(account)).isEmpty();

            third.deadLetters().replayAll(JOURNAL);

            second.awaitHandledOnce(account, 5);
        }
    }

    @Test
    void aReplayByTheFirstReleaseKeepsTheOrderAndItsPurgeStrandsNothing() {
        try (App app = start()) {
            String replayed = heldAccount(app, 2);
            app.script().reset();
            app.sql().sql(OLD_REPLAY).update();
            app.awaitHandledOnce(replayed, 3);

            String purged = heldAccount(app, 2);
            app.sql().sql("delete from protean_system.dead_letters").update();
            app.awaitIdle();
            assertThat(app.journalledVersions(purged)).containsExactly(2L, 3L);
        }
    }

    /** The batch has seen the letter, and has not committed the event that it holds behind it. */
    @Test
    void anEventThatJoinsTheQueueDuringAPurgeIsNotLeftWaiting() {
        try (App app = start("protean.server.subscriptions.Tallies.max-retries=0")) {
            CountDownLatch inBatch = new CountDownLatch(1);
            CountDownLatch release = new CountDownLatch(1);
            app.script().inProjector = (event, metadata) -> {
                assertThat(event.note()).isNotEqualTo("bad");
                if (event.note().equals("slow")) {
                    inBatch.countDown();
                    Threads.waitFor(release);
                }
            };
            String held = app.accounts().openNew();
            String other = app.accounts().openNew();
            app.depositAtOnce(held, List.of("bad"));
            long letter = app.awaitDeadLetters(1).get(0).id();
            app.transactional(() -> {
                app.depositAtOnce(held, List.of("joins"));
                app.depositAtOnce(other, List.of("slow"));
            });
            Threads.waitFor(inBatch);

            CompletableFuture<Boolean> purge =
                    Threads.start(() -> app.deadLetters().purge(letter));
            App.eventually()
                    .until(() -> purge.isDone()
                            || app.count(
                                            "pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'")
                                    > 0);
            release.countDown();

            assertThat(purge.join()).isTrue();
            App.eventually().until(() -> app.tallied(held) == 1);
        }
    }

    /** Statistics that know of one long queue must not make every other aggregate's look-up walk it. */
    @Test
    void aLongQueueCostsOtherAggregatesNothing() {
        try (App app = start()) {
            heldAccount(app, 0);
            app.sql().sql("""
                    insert into protean_system.held_messages (feed_id, ordering_key, attempts, state, message_id, cause, body)
                    select feed_id, ordering_key, 0, 'WAITING', n, '', '' from protean_system.held_messages, generate_series(1, 5000) n;
                    analyze protean_system.held_messages
                    """).update();

            app.transactional(() -> {
                LongSupplier rowsRead = () -> app.sql()
                        .sql(
                                "select seq_tup_read + idx_tup_fetch from pg_stat_xact_user_tables where relname = 'held_messages'")
                        .query(Long.class)
                        .single();
                long before = rowsRead.getAsLong();
                app.count("""
                        (select protean_system.claim(l.id, l.epoch, f.id, '{0}', array['x' || n], array[n], array[f.id]),
                                protean_system.claim(l.id, l.epoch, f.id, array[n + 100], '{""}', array[n], array[f.id]),
                                protean_system.claim(l.id, l.epoch, f.id, array[n + 200, n + 300], '{"",""}', array[n, n], array[f.id, f.id]),
                                protean_system.held_keys(f.id, array[n]),
                                protean_system.wake_first_held(f.id, n, now()), protean_system.lock_first_held(f.id, n),
                                (select count(*) from protean_system.held_behind(f.id, n, 0, 10, 100))
                         from protean_system.leases l join protean_system.feeds f using (subscription), generate_series(1::bigint, 20) n
                         where subscription = 'ledger.Journal') calls
                        """);
                assertThat(rowsRead.getAsLong() - before).isLessThan(100);
            });
        }
    }

    @Test
    void aSagasEarlyEventThatFailsTakesTheStartAlongSoThatNothingPassesIt() {
        try (App app = BankContract.startBank(servers, "protean.server.subscriptions.Collecting.hold-aggregate=true")) {
            List<String> steps = new CopyOnWriteArrayList<>();
            app.bean(Hooks.class).inProcess =
                    (step, process) -> assertThat(step).isNotEqualTo("repaid");
            Wallet wallet = new Wallet("w");
            wallet.repay("loan");
            app.repository(Wallet.class).add(wallet);
            app.awaitIdle();
            app.repository(Loan.class).add(Loan.of("loan", new Loan.Granted("loan", "w"), new Loan.Extended("loan")));
            app.awaitIdle();
            assertThat(app.awaitDeadLetters(1).get(0).waiting()).isOne();

            app.bean(Hooks.class).inProcess = (step, process) -> steps.add(step);
            app.deadLetters().replayAll("bank.Collecting");

            app.awaitIdle();
            assertThat(steps).containsExactly("granted", "repaid");
        }
    }

    @Test
    void aSubscriberHoldsAnotherServicesAggregate() {
        try (App app = App.start(
                        List.of(LedgerApplication.class, Listener.class),
                        servers,
                        "protean.server.broker-subscription.hold-aggregate=true",
                        "protean.server.broker-subscription.max-retries=0");
                Redis redis = new Redis(Servers.shared().redis)) {
            Listener listener = app.bean(Listener.class);
            IntStream.rangeClosed(1, 3)
                    .forEach(n -> redis.add("bank::account", ForeignMessages.ofType("Bank.Paid.v1", "x", n)));
            App.eventually().until(() -> app.awaitDeadLetters(1).get(0).waiting() == 2);
            assertThat(listener.seen).isEmpty();

            listener.down = false;
            app.deadLetters().replayAll("ledger.Listener");

            App.eventually().until(() -> listener.seen.size() == 3);
            assertThat(listener.seen).isSorted().doesNotHaveDuplicates();
        }
    }

    @Subscriber(stream = "bank::account")
    static class Listener {

        final List<String> seen = new CopyOnWriteArrayList<>();
        volatile boolean down = true;

        @Handle
        void on(Map<String, Object> message, Metadata metadata) {
            assertThat(down).isFalse();
            seen.add(metadata.id());
        }
    }

    private App start(String... more) {
        Map<String, String> settings = new HashMap<>(servers);
        settings.put("protean.server.stream-subscription.hold-aggregate", "true");
        settings.put("protean.server.subscriptions.Journal.max-retries", "0");
        return App.start(settings, more);
    }

    private static String heldAccount(App app, int behind) {
        app.script().inEventHandler =
                (event, metadata) -> assertThat(event.note()).isNotEqualTo("bad");
        String account = app.accounts().openNew();
        app.depositAtOnce(account, List.of("bad"));
        app.deposit(account, behind);
        app.awaitIdle();
        return account;
    }
}
