package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import io.protean.Projections;
import io.protean.StartFrom;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.scheduling.annotation.EnableScheduling;
import org.springframework.scheduling.annotation.Scheduled;

/** The manual's recipe for changing a read model, through its three deployments and under load. */
@Servers.Needed
class BlueGreenTest {

    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final String TABLES = """
            create table totals (account text primary key, amount bigint);
            create table totals_v2 (account text primary key, amount bigint, deposits bigint)
            """;

    @Projector
    record Totals(JdbcClient sql) {
        @Handle
        void on(Account.Deposited event) {
            sql.sql(
                            "insert into totals as t values (?, ?) on conflict (account) do update set amount = t.amount + excluded.amount")
                    .params(event.id(), event.amount())
                    .update();
        }
    }

    @Projector
    @Subscription(startFrom = StartFrom.BEGINNING)
    record TotalsV2(JdbcClient sql) {
        @Handle
        void on(Account.Deposited event) {
            sql.sql("""
                    insert into totals_v2 as t values (?, ?, 1) on conflict (account)
                    do update set amount = t.amount + excluded.amount, deposits = t.deposits + 1
                    """).params(event.id(), event.amount()).update();
        }
    }

    @EnableScheduling
    static class TotalsReader {
        private final JdbcClient sql;
        private final Projections projections;
        private volatile boolean switched;

        TotalsReader(JdbcClient sql, Projections projections) {
            this.sql = sql;
            this.projections = projections;
        }

        @Scheduled(fixedDelay = 1000)
        void switchOnceCaughtUp() {
            switched = switched || projections.awaitCaughtUp(TotalsV2.class, Duration.ofSeconds(2));
        }

        Optional<Long> totalOf(String account) {
            // A row of the last moments may have reached only the old table.
            return switched ? read("totals_v2", account).or(() -> read("totals", account)) : read("totals", account);
        }

        private Optional<Long> read(String table, String account) {
            return amountIn(sql, table, account);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"STREAM", "EVENT_STORE"})
    @Tag("slow")
    void aReaderNeverMissesARowNorSeesAHalfBuiltOne(Storage storage) {
        Map<String, String> servers = storage.fresh();
        // It only writes, and has neither projector.
        try (App api = App.start(servers, "protean.server.enabled=false")) {
            api.sql().sql(TABLES).update();
            Traffic traffic;
            try (App blue = start(servers, Totals.class)) {
                List<String> old =
                        Stream.generate(api.accounts()::openNew).limit(20).toList();
                IntStream.range(0, 5)
                        .forEach(turn ->
                                old.forEach(account -> api.depositAtOnce(account, Collections.nCopies(10, "old"))));
                assertThat(blue.bean(Projections.class).awaitCaughtUp(Totals.class, PATIENCE))
                        .isTrue();
                traffic = new Traffic(api, old, account -> amountIn(api.sql(), "totals", account));
            }
            try (traffic) {
                try (App both = start(servers, Totals.class, TotalsV2.class, TotalsReader.class)) {
                    TotalsReader reader = both.bean(TotalsReader.class);
                    traffic.readThrough(reader::totalOf);
                    App.eventually().until(() -> reader.switched);
                    assertThat(both.bean(Projections.class)
                                    .progressOf(TotalsV2.class)
                                    .orElseThrow()
                                    .isDone())
                            .isTrue();
                    traffic.goOnAWhile();

                    assertThat(both.bean(Projections.class).awaitCaughtUp(TotalsV2.class, PATIENCE))
                            .isTrue();
                    traffic.readThrough(account ->
                            amountIn(api.sql(), "totals_v2", account).or(() -> amountIn(api.sql(), "totals", account)));
                }
                try (App green = start(servers, TotalsV2.class)) {
                    assertThat(green.bean(Projections.class).awaitCaughtUp(TotalsV2.class, PATIENCE))
                            .isTrue();
                    traffic.readThrough(account -> amountIn(api.sql(), "totals_v2", account));
                    green.subscriptions().drop("ledger.Totals");
                    api.sql().sql("drop table totals").update();
                    traffic.goOnAWhile();

                    assertThat(green.subscriptions().unclaimed()).isEmpty();
                }
            }
        }
    }

    /** One thread opens accounts, and another reads them. A row that the reader has once seen must stay, with its whole amount. */
    private static final class Traffic implements AutoCloseable {
        private final AtomicInteger seenNew = new AtomicInteger();
        private final Queue<String> opened = new ConcurrentLinkedQueue<>();
        private final List<CompletableFuture<?>> threads;
        private final ReentrantLock reading = new ReentrantLock(true);
        private Function<String, Optional<Long>> source;
        private volatile boolean running = true;

        Traffic(App api, List<String> old, Function<String, Optional<Long>> source) {
            this.source = source;
            this.threads = List.of(Threads.start(() -> write(api)), Threads.start(() -> read(old)));
        }

        void readThrough(Function<String, Optional<Long>> next) {
            reading.lock();
            try {
                source = next;
            } finally {
                reading.unlock();
            }
        }

        void goOnAWhile() {
            int before = seenNew.get();
            App.eventually()
                    .until(() -> seenNew.get() > before + 20 || threads.stream().anyMatch(CompletableFuture::isDone));
        }

        private Object write(App api) {
            for (int sent = 0; running && sent < 20_000; sent++) {
                opened.add(api.accountWith(1));
                LockSupport.parkNanos(10_000_000);
            }
            return this;
        }

        private Object read(List<String> old) {
            String newestSeen = null;
            for (int turn = 0; running && turn < 5_000_000; turn++) {
                reading.lock();
                try {
                    assertThat(source.apply(old.get(turn % old.size()))).contains(50L);
                    if (newestSeen != null) {
                        assertThat(source.apply(newestSeen)).contains(1L);
                    }
                    if (!opened.isEmpty() && source.apply(opened.element()).isPresent()) {
                        newestSeen = opened.remove();
                        seenNew.incrementAndGet();
                    }
                } finally {
                    reading.unlock();
                }
            }
            return this;
        }

        @Override
        public void close() {
            running = false;
            threads.forEach(CompletableFuture::join);
        }
    }

    private static Optional<Long> amountIn(JdbcClient sql, String table, String account) {
        return sql.sql("select amount from " + table + " where account = ?")
                .param(account)
                .query(Long.class)
                .optional();
    }

    private static App start(Map<String, String> servers, Class<?>... more) {
        return App.start(
                Stream.concat(Stream.of(LedgerApplication.class), Stream.of(more))
                        .toList(),
                servers);
    }
}
