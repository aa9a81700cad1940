package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import com.example.ledger.Accounts;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Ticket;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.test.internal.TcpProxy;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the options do that the tests of retries, replicas and dead letters do not show. */
@Servers.Needed
@Tag("slow")
class OptionEffectsTest {

    private static final String JOURNAL = "protean.server.subscriptions.Journal.";
    private static final String TALLIES = "protean.server.subscriptions.Tallies.";

    private final Map<String, String> servers = Servers.fresh();

    @Test
    void theShorterOfBlockingTimeoutAndTickIntervalBoundsAWaitAndDelaysNoMessage() {
        try (Redis redis = new Redis(Servers.shared().redis);
                App app = App.start(
                        servers,
                        "protean.outbox.tick-interval=1h",
                        "spring.data.redis.timeout=3h",
                        JOURNAL + "tick-interval=0",
                        JOURNAL + "blocking-timeout=1h",
                        TALLIES + "tick-interval=123ms")) {
            redis.commands().configSet("slowlog-log-slower-than", "0");
            redis.commands().configSet("slowlog-max-len", "5000");
            try {
                String account = app.accountWith(1);
                app.awaitHandledOnce(account, 1);
                app.awaitIdle();
                App.eventually()
                        .until(() -> redis.commands()
                                        .clientList()
                                        .lines()
                                        .filter(client -> client.contains("flags=b"))
                                        .count()
                                == 2);
                app.deposit(account, 1);
                app.awaitHandledOnce(account, 2);

                List<String> reads = redis.commands().slowlogGet(5000).stream()
                        .map(entry -> ((List<?>) ((List<?>) entry).get(3))
                                .stream().map(String::valueOf).collect(Collectors.joining(" ")))
                        .toList();
                assertThat(reads).anyMatch(read -> read.matches("XREADGROUP.*ledger.Journal.*BLOCK 3600000 .*"));
                assertThat(reads).anyMatch(read -> read.matches("XREADGROUP.*ledger.Tallies.*BLOCK 123 .*"));
            } finally {
                redis.commands().configSet("slowlog-log-slower-than", "10000");
            }
        }
    }

    @Test
    void aFailingMessageWaitsOutItsDelayAndHoldsUpOnlyItsOwnAggregateHoweverManyEventsFollow() {
        try (App app = App.start(servers, TALLIES + "retry-delay=1h", TALLIES + "messages-per-tick=25")) {
            AtomicInteger attempts = new AtomicInteger();
            Map<Long, AtomicInteger> batches = new ConcurrentHashMap<>();
            app.script().inProjector = (event, metadata) -> {
                batches.computeIfAbsent(
                                app.sql()
                                        .sql("select txid_current()")
                                        .query(Long.class)
                                        .single(),
                                tx -> new AtomicInteger())
                        .incrementAndGet();
                assertThat(event.note() == null || attempts.incrementAndGet() < 0)
                        .isTrue();
            };
            String stuck = app.accounts().openNew();
            app.depositAtOnce(stuck, List.of("bad"));
            App.eventually().until(() -> attempts.get() == 1);
            app.depositAtOnce(stuck, Collections.nCopies(200, null));
            String other = app.accounts().openNew();

            app.depositAtOnce(other, Collections.nCopies(100, null));

            App.eventually().until(() -> app.tallied(other) == 100);
            assertThat(app.tallied(stuck)).isZero();
            assertThat(attempts).hasValue(1);
            assertThat(batches.values().stream().mapToInt(AtomicInteger::get).max())
                    .hasValue(25);

            Set<Long> catchingUp = ConcurrentHashMap.newKeySet();
            app.script().inProjector = (event, metadata) -> catchingUp.add(
                    app.sql().sql("select txid_current()").query(Long.class).single());
            app.sql()
                    .sql(
                            "update protean_system.held_messages set due_at = now() where due_at > now() + interval '59 minutes'")
                    .update();
            App.eventually().until(() -> app.tallied(stuck) == 201);
            assertThat(catchingUp).as("transactions to catch up in").hasSizeLessThan(25);
        }
    }

    @Test
    void concurrencyRunsOtherAggregatesWhileOneIsBusyAndKeepsEachInOrder() {
        try (App app = App.start(servers, "protean.server.concurrency=3")) {
            String slow = app.accounts().openNew();
            CountDownLatch mayFinish = new CountDownLatch(1);
            app.script().inEventHandler = (event, metadata) -> {
                if (event.id().equals(slow) && metadata.aggregateVersion() == 1) {
                    Threads.waitFor(mayFinish);
                }
            };

            app.deposit(slow, 3);
            List<String> others =
                    Stream.generate(() -> app.accountWith(20)).limit(4).toList();

            others.forEach(other -> app.awaitHandledOnce(other, 20));
            assertThat(app.journal(slow)).isEmpty();
            mayFinish.countDown();
            app.awaitHandledOnce(slow, 3);
        }
    }

    @Test
    void anEventStoreSubscriptionNeedsNoRedisRecordsItsPositionAndParksWhatFails() {
        try (TcpProxy redis = new TcpProxy(
                Servers.shared().redis.host(), Servers.shared().redis.port())) {
            redis.cut();
            try (App app = App.start(
                    servers,
                    "spring.data.redis.host=127.0.0.1",
                    "spring.data.redis.port=" + redis.port(),
                    "protean.outbox.cleanup-interval=100ms",
                    "protean.server.default-subscription-type=event-store",
                    "protean.server.event-store-subscription.max-retries=0",
                    JOURNAL + "messages-per-tick=1",
                    JOURNAL + "position-update-interval=2")) {
                List<Long> lags = new CopyOnWriteArrayList<>();
                app.script().inEventHandler = (event, metadata) -> lags.add(lags.size()
                        - app.sql()
                                .sql(
                                        "select handled[1] from protean_system.feeds where subscription = 'ledger.Journal'")
                                .query(Long.class)
                                .single());
                app.script().inProjector =
                        (event, metadata) -> assertThat(event.note()).isNull();
                String account = app.accounts().openNew();

                app.depositAtOnce(account, Collections.nCopies(30, null));
                app.depositAtOnce(account, List.of("bad"));

                assertThat(app.awaitDeadLetters(1).get(0).subscription()).isEqualTo("ledger.Tallies");
                app.awaitIdle();
                assertThat(app.tallied(account)).isEqualTo(30);
                assertThat(lags)
                        .as("messages handled since the recorded position")
                        .hasSize(31)
                        .containsOnly(0L, 1L);
                assertThat(app.bean(DomainRuntime.class).serverChecks(true)).containsOnlyKeys("database", "log");
                App.eventually().until(() -> app.count("protean_system.stream_entries") == 0);
            }
        }
    }

    @Test
    void aRedisThatHangsHoldsUpNoEventStoreSubscription() {
        try (TcpProxy redis = new TcpProxy(
                        Servers.shared().redis.host(), Servers.shared().redis.port());
                App app = App.start(
                        servers,
                        "spring.data.redis.host=127.0.0.1",
                        "spring.data.redis.port=" + redis.port(),
                        "spring.data.redis.timeout=1h",
                        TALLIES + "profile=projection")) {
            String account = app.accountWith(1);
            app.awaitHandledOnce(account, 1);
            redis.hang();

            for (int deposits = 2; deposits <= 4; deposits++) {
                int expected = deposits;
                app.deposit(account, 1);
                App.eventually().until(() -> app.tallied(account) == expected);
            }

            redis.restore();
            app.awaitHandledOnce(account, 4);
        }
    }

    @EventHandler
    record TicketFees(Accounts accounts) {
        @Handle
        void on(Ticket.Opened event) {
            accounts.deposit(new Account.Deposit("fees", 1, "from a ticket"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"async", "sync"})
    void anOriginStreamTakesOnlyWhatThatCategoryCaused(String processing) {
        try (App app = App.start(
                List.of(LedgerApplication.class, TicketFees.class),
                servers,
                JOURNAL + "origin-stream=support",
                "protean.event-processing=" + processing)) {
            app.accounts().open(new Account.Open("fees", null, null));

            app.depositAtOnce("fees", List.of("direct"));
            app.repository(Ticket.class).add(Ticket.open());

            App.eventually().until(() -> app.tallied("fees") == 2);
            app.awaitIdle();
            assertThat(app.journal("fees")).extracting(entry -> entry.note).containsExactly("from a ticket");
        }
    }
}
