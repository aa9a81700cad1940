package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import io.protean.Priority;
import io.protean.exception.ExpectedVersionException;
import io.protean.internal.model.message.OrderingKey;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Several replicas in one JVM. {@link ProcessFaultsTest} has those that must really die. */
@Servers.Needed
@Tag("slow")
class ReplicasTest {

    private static final String SHORT_LEASE = "protean.server.lease-timeout=2s";

    @AutoClose
    private final Lines lines = new Lines();

    @AutoClose
    private final Redis redis = new Redis(Servers.shared().redis);

    @Test
    void twoReplicasShareTheWorkAndEveryAggregateStaysInOrderThroughFailedPublishes() {
        String[] settings = {
            "protean.server.partitions=2", "protean.server.concurrency=2", "protean.server.messages-per-tick=100"
        };
        List<Class<?>> sources = List.of(LedgerApplication.class, FaultyBroker.class);
        try (App one = App.start(sources, lines.proxied(), settings);
                App other = App.start(sources, lines.proxied(), settings)) {
            Random faults = new Random(1);
            AtomicInteger refused = new AtomicInteger();
            List.of(one, other)
                    .forEach(app -> app.bean(FaultyBroker.class).beforePublish = stream -> {
                        if (faults.nextInt(10) == 0) {
                            throw new IllegalStateException("Refusal " + refused.incrementAndGet());
                        }
                    });
            awaitLeasesPerReplica(one, 2, 2);
            List<String> accounts =
                    Stream.generate(one.accounts()::openNew).limit(20).toList();
            Set<App> handledOn = ConcurrentHashMap.newKeySet();
            List.of(one, other).forEach(app -> app.script().inEventHandler = (event, metadata) -> handledOn.add(app));

            Threads.inParallel(4, thread -> {
                Random random = new Random(thread);
                for (int version = 1; version <= 200; version++) {
                    for (String account : accounts.subList(thread * 5, thread * 5 + 5)) {
                        (random.nextBoolean() ? one : other).deposit(account, 1);
                    }
                    if (thread == 0 && version % 40 == 0) {
                        lines.redis.cut();
                        lines.redis.restore();
                    }
                }
            });

            one.awaitIdle();
            accounts.forEach(account -> one.awaitHandledOnce(account, 200));
            assertThat(handledOn).as("replicas that ran the one handler").hasSize(2);
            assertThat(refused).hasPositiveValue();
        }
    }

    @Test
    void aHandlerThatOutlastsTheLeaseTimeoutWithThePoolDrainedIsNotEnded() {
        String[] settings = {
            SHORT_LEASE,
            "protean.server.stream-subscription.retry-delay=10ms",
            "spring.datasource.hikari.maximum-pool-size=2"
        };
        try (App one = App.start(lines.direct, settings);
                App other = App.start(lines.direct, settings)) {
            awaitLeasesPerReplica(one, 1, 1);
            JdbcClient sql = Servers.sql(lines.direct);
            AtomicInteger runs = new AtomicInteger();
            for (App app : List.of(one, other)) {
                app.script().inEventHandler = (event, metadata) -> {
                    runs.incrementAndGet();
                    try (Connection theLastOne = app.bean(DataSource.class).getConnection()) {
                        sql.sql("select pg_sleep(5)").query().singleRow();
                    } catch (SQLException e) {
                        throw new IllegalStateException(e);
                    }
                };
            }

            String account = one.accountWith(1);

            App.eventually()
                    .until(() -> sql.sql("select count(*) from journal_entry")
                                    .query(Long.class)
                                    .single()
                            == 1);
            one.awaitHandledOnce(account, 1);
            assertThat(runs).hasValue(1);
        }
    }

    @Test
    void aReplicaThatIsCutOffCommitsNothingOnceAnotherHasTakenOver() {
        try (App cutOff = App.start(lines.proxied(), SHORT_LEASE)) {
            cutOff.awaitHandledOnce(cutOff.accountWith(1), 1);
            List<Long> leases = cutOff.sql()
                    .sql("select id from protean_system.leases")
                    .query(Long.class)
                    .list();
            long epoch = cutOff.sql()
                    .sql("select epoch from protean_system.leases where id = ?")
                    .param(leases.get(0))
                    .query(Long.class)
                    .single();
            lines.postgres.hang();

            try (App successor = App.start(lines.direct, SHORT_LEASE)) {
                String account = successor.accountWith(20);
                successor.awaitHandledOnce(account, 20);

                assertThatThrownBy(() -> successor
                                .sql()
                                .sql("select protean_system.claim(?::int, ?, 1, '{99}', '{\"\"}', '{1}', '{1}')")
                                .params(leases.get(0), epoch)
                                .query()
                                .listOfRows())
                        .hasMessageContaining("is no longer at epoch");

                lines.postgres.restore();
                awaitLeasesPerReplica(successor, 1, 1);
                successor.deposit(account, 20);
                successor.awaitHandledOnce(account, 40);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aHandlerThatIsInterruptedAtShutdownUsesUpNoRetry(boolean heldBefore) {
        String noRetries = "protean.server.stream-subscription.max-retries=0";
        String account;
        try (App stopping = App.start(
                lines.direct,
                noRetries,
                "protean.server.shutdown-timeout=0",
                "protean.server.version-retry.enabled=false")) {
            AtomicBoolean conflict = new AtomicBoolean(heldBefore);
            CountDownLatch running = new CountDownLatch(1);
            stopping.script().inEventHandler = (event, metadata) -> {
                if (conflict.getAndSet(false)) {
                    throw new ExpectedVersionException("once");
                }
                running.countDown();
                Threads.waitFor(new CountDownLatch(1));
            };
            account = stopping.accountWith(1);
            Threads.waitFor(running);
        }

        try (App next = App.start(lines.direct, noRetries)) {
            next.awaitHandledOnce(account, 1);
        }
    }

    @Test
    void aSlowHandlerPutsOffAHandoverInsteadOfStoppingTheOtherWorkers() {
        String[] settings = {SHORT_LEASE, "protean.server.subscriptions.Journal.concurrency=2"};
        try (App first = App.start(lines.direct, settings)) {
            CountDownLatch running = new CountDownLatch(1);
            CountDownLatch mayFinish = new CountDownLatch(1);
            first.script().inEventHandler = (event, metadata) -> {
                if (event.note() != null) {
                    running.countDown();
                    Threads.waitFor(mayFinish);
                }
            };
            first.depositAtOnce(first.accounts().openNew(), List.of("slow"));
            Threads.waitFor(running);
            App.eventually()
                    .until(() -> first.count(
                                    "pg_stat_activity where datname = current_database() and xact_start < now() - interval '2.5 seconds'")
                            > 0);

            long newestEpoch = first.sql()
                    .sql("select max(epoch) from protean_system.leases")
                    .query(Long.class)
                    .single();

            // A new lane makes every owner start over.
            try (App joining = App.start(
                    lines.direct, "protean.server.enabled=false", "protean.server.priority-lanes.enabled=true")) {
                App.eventually().until(() -> joining.count("protean_system.leases where epoch > " + newestEpoch) == 1);
                first.awaitHandledOnce(first.accountWith(5), 5);
                mayFinish.countDown();
                first.awaitHandledOnce(Priority.LOW.call(() -> joining.accountWith(1)), 1);
            }
        }
    }

    @Test
    void partitionsChangeUnderLoadWithNothingLostRepeatedOrReordered() {
        try (App writer = App.start(lines.direct, "protean.server.enabled=false")) {
            List<String> accounts = IntStream.range(0, 12)
                    .mapToObj(number -> writer.accounts().open(new Account.Open("a" + number, null, null)))
                    .toList();
            int deposits = 0;
            for (int partitions : List.of(3, 2, 1)) {
                CountDownLatch mayFinish = new CountDownLatch(1);
                try (App worker = App.start(
                        lines.direct,
                        "protean.server.partitions=" + partitions,
                        "protean.outbox.cleanup-interval=100ms",
                        "protean.server.shutdown-timeout=0")) {
                    App.eventually()
                            .until(() -> writer.count("protean_system.lease_states where live_owner is not null")
                                    == 3L * partitions);
                    writer.awaitIdle();
                    // One partition falls behind, while the others go on and have their positions recorded.
                    worker.script().inEventHandler = (event, metadata) -> {
                        if (event.id().equals(accounts.get(0))) {
                            Threads.waitFor(mayFinish);
                        }
                    };
                    accounts.forEach(account -> writer.deposit(account, 5));
                    deposits += 5;
                    if (partitions > 1) {
                        App.eventually()
                                .until(() -> writer.count("""
                                protean_system.feeds f join protean_system.streams s on s.id = f.stream_id
                                where subscription = 'ledger.Journal' and s.head = any (f.handled) and s.head > any (f.handled)
                                """) == 1 && writer.count("protean_system.outbox") == 0);
                    } else {
                        mayFinish.countDown();
                        writer.awaitIdle();
                        App.eventually()
                                .untilAsserted(() -> assertThat(
                                                Redis.column(redis.commands().xinfoGroups(App.STREAM), "name"))
                                        .containsExactlyInAnyOrder("ledger.Journal", "ledger.Tallies"));
                    }
                }
            }
            for (String account : accounts) {
                writer.awaitHandledOnce(account, deposits);
            }
        }
    }

    @Test
    void aSlowHandlerPutsOffAChangeOfPartitionsInsteadOfStoppingTheOthers() {
        CountDownLatch mayFinish = new CountDownLatch(1);
        try (App old = App.start(lines.direct, "protean.server.subscriptions.Journal.partitions=2")) {
            old.script().inEventHandler = (event, metadata) -> {
                if (event.id().equals(inPartition(0))) {
                    Threads.waitFor(mayFinish);
                }
            };
            Stream.of(0, 1)
                    .forEach(partition -> old.accounts().open(new Account.Open(inPartition(partition), null, null)));
            old.deposit(inPartition(0), 1);
            App.eventually()
                    .until(() -> old.count(
                                    "pg_stat_activity where datname = current_database()"
                                            + " and state = 'idle in transaction' and xact_start < now() - interval '3 seconds'")
                            > 0);

            try (App next = App.start(lines.direct, "protean.server.subscriptions.Journal.partitions=3")) {
                awaitHeartbeats(old, 2);
                old.deposit(inPartition(1), 1);
                old.awaitHandledOnce(inPartition(1), 1);

                mayFinish.countDown();
                App.eventually().until(() -> old.count("protean_system.subscriptions where partitions = 3") == 1);
                old.awaitHandledOnce(inPartition(0), 1);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aReplicaThatCannotReachRedisLeavesItsStreamsToOneThatCan(boolean hangs) {
        String shortLease = "protean.server.lease-timeout=2s";
        try (App cutOff = App.start(lines.proxied(), shortLease, "spring.data.redis.timeout=2s");
                App other = App.start(lines.direct, shortLease)) {
            App.eventually()
                    .until(() -> cutOff.count("(select distinct live_owner from protean_system.lease_states"
                                    + " where live_owner is not null) owners")
                            == 2);
            Runnable fault = hangs ? lines.redis::hang : lines.redis::cut;
            fault.run();

            cutOff.awaitHandledOnce(cutOff.accountWith(3), 3);

            lines.redis.restore();
            App.eventually()
                    .until(() -> cutOff.count(
                                    "(select distinct live_owner from protean_system.lease_states"
                                            + " where subscription in ('ledger.Journal', 'ledger.Tallies') and live_owner is not null) owners")
                            == 2);
        }
    }

    private static String inPartition(int partition) {
        return IntStream.range(0, 100)
                .mapToObj(number -> "a" + number)
                .filter(id -> OrderingKey.of(App.STREAM + "-" + id) % 2 == partition)
                .findFirst()
                .orElseThrow();
    }

    /** Waits until every replica has had that many chances to act on its leases. */
    private static void awaitHeartbeats(App app, int count) {
        for (int beat = 0; beat < count; beat++) {
            String latest = app.sql()
                    .sql("select max(expires_at)::text from protean_system.replicas")
                    .query(String.class)
                    .single();
            App.eventually()
                    .until(() -> app.count("protean_system.replicas where expires_at <= '" + latest + "'") == 0);
        }
    }

    private static void awaitLeasesPerReplica(App app, Integer... counts) {
        App.eventually()
                .untilAsserted(() -> assertThat(app.sql()
                                .sql(
                                        "select count(*) from protean_system.lease_states where live_owner is not null and subscription <> 'ledger.commands' group by live_owner")
                                .query(Integer.class)
                                .list())
                        .containsExactly(counts));
    }
}
