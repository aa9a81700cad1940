package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import com.example.ledger.LedgerApplication;
import com.example.library.LibraryApplication;
import com.example.library.LibraryApplication.Book;
import com.example.library.LibraryApplication.Books;
import com.example.library.LibraryApplication.Reader;
import com.zaxxer.hikari.HikariDataSource;
import io.protean.internal.postgres.PostgresStorage;
import io.protean.internal.postgres.persistence.PostgresTables;
import io.protean.spi.Session;
import java.io.IOException;
import java.io.InputStream;
import java.lang.management.ManagementFactory;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.awaitility.core.ConditionFactory;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.data.redis.connection.RedisConnection;
import org.springframework.data.redis.connection.RedisConnectionFactory;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.core.support.SqlBinaryValue;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** A failover leaves the old connections unanswered while new ones work. No timeout is set anywhere. */
@Servers.Needed
@Tag("slow")
class SilentConnectionsTest {
    /** Longer than it takes to give up on a silent connection. */
    private static final int SLOW_SECONDS = 9;

    @AutoClose
    private final Lines lines = new Lines();

    private final JdbcClient direct = Servers.sql(lines.direct);

    @Test
    void deliveryComesBackWhenBothServersFallSilentInTheMiddleOfAHandler() {
        try (App app = App.start(lines.proxied(), "spring.datasource.hikari.maximum-pool-size=20")) {
            Runnable allAtOnce = Threads.meeting(20);
            Threads.inParallel(20, request -> app.transactional(allAtOnce));

            deliversAfter(app, sql -> {
                lines.redis.abandonConnections();
                lines.postgres.abandonConnections();
                sql.sql("select 1").query().singleValue();
            });
        }
    }

    @Test
    void whatIsSlowOnALiveConnectionIsLeftAlone() throws SQLException {
        leavesAlone(lines.proxied());
    }

    @Test
    @Tag("processes")
    void deliveryComesBackBehindPgBouncer() throws IOException {
        try (PgBouncer pooler = new PgBouncer(Servers.shared().postgres);
                App app = App.start(through(pooler))) {
            deliversAfter(app, sql -> {
                lines.postgres.abandonConnections();
                sql.sql("select 1").query().singleValue();
            });
        }
    }

    @Test
    @Tag("processes")
    void whatIsSlowBehindPgBouncerIsLeftAlone() throws IOException, SQLException {
        try (PgBouncer pooler = new PgBouncer(Servers.shared().postgres)) {
            leavesAlone(through(pooler));
        }
    }

    @Test
    @Tag("processes")
    void deliveryComesBackWhenTheOldSessionsAreGoneAndOnlyTheCommitIsUnanswered() {
        try (App app = App.start(lines.proxied())) {
            deliversAfter(app, sql -> {
                lines.postgres.abandonConnections();
                direct.sql("select pg_terminate_backend(pid) from pg_stat_activity"
                                + " where datname = current_database() and pid <> pg_backend_pid()")
                        .query()
                        .listOfRows();
            });
        }
    }

    @Test
    @Tag("processes")
    void aHandlerGetsFreeFromASecondTransactionOfItsOwn() {
        try (App app = App.start(lines.proxied())) {
            TransactionTemplate second = new TransactionTemplate(app.bean(PlatformTransactionManager.class));
            second.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);

            deliversAfter(
                    app,
                    sql -> second.executeWithoutResult(transaction -> {
                        lines.postgres.abandonConnections();
                        sql.sql("select 1").query().singleValue();
                    }));
        }
    }

    @Tag("processes")
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void requestsThatHangOnEveryConnectionOfThePoolDoNotKeepIt(boolean wrapped) {
        try (HikariDataSource pool = proxiedPool(3);
                App app = DataSourcesTest.start(lines.proxied(), wrapped ? new DelegatingDataSource(pool) : pool)) {
            // No login may be under way below, since that of the application's own pool is the application's to bound.
            app.awaitHandledOnce(app.accountWith(1), 1);
            Runnable allAtOnce = Threads.meeting(3);
            CompletableFuture<?> requests = Threads.start(() -> {
                Threads.inParallel(
                        3,
                        request -> app.transactional(() -> {
                            allAtOnce.run();
                            lines.postgres.abandonConnections();
                            app.count("account");
                        }));
                return "";
            });

            withinAMinute().until(requests::isCompletedExceptionally);

            app.awaitHandledOnce(app.accountWith(1), 1);
        }
    }

    @Test
    @Tag("processes")
    void anUnansweredLoginDoesNotKeepTheHeartbeatFromTheNext() {
        AtomicBoolean first = new AtomicBoolean(true);
        CountDownLatch testIsOver = new CountDownLatch(1);
        try (HikariDataSource pool = new HikariDataSource()) {
            pool.setDataSource(new DelegatingDataSource(Servers.dataSource(lines.direct)) {
                @Override
                public Connection getConnection() throws SQLException {
                    if (Thread.currentThread().getName().startsWith("protean-heartbeat") && first.getAndSet(false)) {
                        try {
                            testIsOver.await();
                        } catch (InterruptedException closing) {
                            Thread.currentThread().interrupt();
                        }
                    }
                    return super.getConnection();
                }
            });
            try (App app = DataSourcesTest.start(lines.direct, pool)) {
                app.awaitHandledOnce(app.accountWith(1), 1);
                assertThat(first).isFalse();
            }
        } finally {
            testIsOver.countDown();
        }
    }

    @Test
    @Tag("processes")
    void aLargePoolOfSilentIdleConnectionsIsGotThrough() {
        try (App app = App.start(
                lines.proxied(),
                "spring.datasource.hikari.maximum-pool-size=70",
                "spring.datasource.hikari.minimum-idle=70",
                "spring.datasource.hikari.validation-timeout=20000")) {
            HikariDataSource pool = app.bean(HikariDataSource.class);
            App.eventually().until(() -> pool.getHikariPoolMXBean().getIdleConnections() == 70);

            deliversAfter(app, sql -> lines.postgres.abandonConnections());
        }
    }

    @Test
    @Tag("processes")
    void deliveryComesBackWithAPoolThatValidatesNothing() throws SQLException {
        try (PlainPool pool = new PlainPool(Servers.dataSource(lines.proxied()), 10);
                App app = DataSourcesTest.start(lines.proxied(), pool)) {
            deliversAfter(app, sql -> lines.postgres.abandonConnections());

            assertThat(pool.gotATimeoutBack).isFalse();
        }
    }

    @Test
    @Tag("processes")
    void aHeartbeatThatIsGivenUpOnDoesNotStayOnTheServer() throws SQLException {
        try (App app = App.start(lines.proxied());
                Connection obstacle = Servers.dataSource(lines.direct).getConnection()) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            obstacle.setAutoCommit(false);
            obstacle.createStatement().execute("select from protean_system.replicas for update");

            App.eventually()
                    .during(Duration.ofSeconds(SLOW_SECONDS))
                    .atMost(Duration.ofSeconds(2 * SLOW_SECONDS))
                    .until(() -> app.count(
                                    "pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'")
                            <= 1);
        }
    }

    @Tag("processes")
    @ParameterizedTest
    @ValueSource(strings = {"download", "upload", "stalled upload"})
    void aSlowTransferIsLeftAlone(String transfer) {
        transfersSlowly(transfer);
    }

    /** A virtual thread has no CPU time either. */
    @Tag("processes")
    @ParameterizedTest
    @ValueSource(strings = {"download", "upload"})
    void aSlowTransferIsLeftAloneWhereCpuTimeIsUnknown(String transfer) {
        withNoCpuTime(() -> transfersSlowly(transfer));
    }

    @Test
    @Tag("processes")
    void deliveryComesBackWhereCpuTimeIsUnknown() {
        try (App app = App.start(lines.proxied())) {
            withNoCpuTime(() -> deliversAfter(app, sql -> {
                lines.postgres.abandonConnections();
                sql.sql("select 1").query().singleValue();
            }));
        }
    }

    @Test
    @Tag("processes")
    void deliveryComesBackWithLettucesPoolFullOfSilentConnections() {
        try (App app = App.start(
                lines.proxied(),
                "spring.data.redis.lettuce.pool.enabled=true",
                "spring.data.redis.lettuce.pool.max-active=40",
                "spring.data.redis.lettuce.pool.max-idle=40")) {
            Runnable allAtOnce = Threads.meeting(30);
            Threads.inParallel(30, request -> {
                try (RedisConnection connection =
                        app.bean(RedisConnectionFactory.class).getConnection()) {
                    connection.openPipeline();
                    allAtOnce.run();
                }
            });

            deliversAfter(app, sql -> lines.redis.abandonConnections());
        }
    }

    @Test
    @Tag("processes")
    void theRedisProviderComesBack() {
        Map<String, String> redisOnly = lines.proxied();
        redisOnly.keySet().removeIf(key -> key.startsWith("spring.datasource"));
        try (App app = App.start(
                List.of(LibraryApplication.class),
                redisOnly,
                "protean.server.stream-subscription.max-retries=0",
                "protean.databases.cache.provider=redis")) {
            assertThat(app.repository(Reader.class).findById("zoe")).isEmpty();
            lines.redis.abandonConnections();

            app.bean(Books.class).add(new Book().lend("zoe"));

            try (Redis redis = new Redis(Servers.shared().redis)) {
                withinAMinute().until(() -> !redis.keys("protean:rows:*:zoe").isEmpty());
            }
            assertThat(app.deadLetters().list(0, 1)).isEmpty();
        }
    }

    @Test
    @Tag("processes")
    void aProviderOnASecondDatabaseComesBack() {
        try (HikariDataSource pool = proxiedPool(2);
                PostgresTables provider = new PostgresTables(pool, List.of(), false)) {
            CompletableFuture<?> commit = Threads.start(() -> {
                try (Session session = provider.openSession()) {
                    lines.postgres.abandonConnections();
                    session.commit();
                    return session;
                }
            });

            withinAMinute().until(commit::isCompletedExceptionally);
            withinAMinute().until(provider::isAlive);
        }
    }

    @Test
    @Tag("processes")
    void aSlowTransactionThatIsRoutedToAnotherDatabaseIsLeftAlone() {
        try (HikariDataSource own = new HikariDataSource();
                HikariDataSource other = new HikariDataSource()) {
            own.setDataSource(Servers.dataSource(lines.direct));
            other.setDataSource(Servers.dataSource(Servers.shared().postgres.newDatabase()));
            ThreadLocal<DataSource> route = ThreadLocal.withInitial(() -> own);
            try (App app = DataSourcesTest.start(lines.direct, DataSourcesTest.routingTo(route::get))) {
                route.set(other);

                assertThatNoException()
                        .isThrownBy(() -> app.transactional(() -> app.sql()
                                .sql("select pg_sleep(" + SLOW_SECONDS + ")")
                                .query()
                                .singleRow()));

                route.remove();
            }
        }
    }

    @Test
    @Tag("processes")
    void theEnginesOwnStatementFailsWhileNoNewConnectionWorksEither() throws SQLException {
        try (App app = App.start(lines.proxied(), "spring.datasource.hikari.maximum-pool-size=20");
                Connection obstacle = Servers.dataSource(lines.direct).getConnection()) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            obstacle.setAutoCommit(false);
            obstacle.createStatement().execute("lock protean_system.replays");
            CompletableFuture<?> statement = Threads.start(
                    () -> app.bean(PostgresStorage.class).replays().find("none"));
            String waiting = "pg_stat_activity where wait_event_type = 'Lock' and query like '%replay_states where%'";
            App.eventually().until(() -> app.count(waiting) == 1);

            lines.postgres.abandonConnections();
            lines.postgres.hang();
            withinAMinute().until(statement::isCompletedExceptionally);
            lines.postgres.restore();

            withinAMinute()
                    .until(() -> direct.sql("select from " + waiting)
                            .query()
                            .listOfRows()
                            .isEmpty());
        }
    }

    /** Has the failure happen in a handler, once, with a later event of the same aggregate to come. */
    private void deliversAfter(App app, Consumer<JdbcClient> failure) {
        String account = app.accountWith(1);
        app.awaitHandledOnce(account, 1);
        AtomicBoolean first = new AtomicBoolean(true);
        CountDownLatch committed = new CountDownLatch(1);
        app.script().inEventHandler = (event, metadata) -> {
            if (first.getAndSet(false)) {
                Threads.waitFor(committed);
                failure.accept(app.sql());
            }
        };
        app.deposit(account, 1);
        App.eventually().untilFalse(first);
        committed.countDown();

        // Another replica writes it, since a request may itself fail on a silent connection.
        try (App api = App.start(List.of(LedgerApplication.class), lines.direct, "protean.server.enabled=false")) {
            api.deposit(account, 1);
            withinAMinute()
                    .until(() ->
                            api.tallied(account) == 3 && api.journal(account).size() >= 3);
            api.awaitHandledOnce(account, 3);
            assertThat(api.deadLetters().list(0, 1)).isEmpty();
        }
    }

    private void leavesAlone(Map<String, String> servers) throws SQLException {
        try (App app = App.start(
                        servers, "spring.datasource.hikari.maximum-pool-size=20", "protean.server.concurrency=4");
                Connection obstacle = Servers.dataSource(lines.direct).getConnection()) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            direct.sql("create table busy as select 1 as id").update();
            obstacle.setAutoCommit(false);
            obstacle.createStatement().execute("select from busy for update; lock protean_system.replays");
            String sleep = "select pg_sleep(" + SLOW_SECONDS + ")";
            List<Runnable> slowWork = List.of(
                    () -> app.sql().sql(sleep).query().singleRow(),
                    () -> app.sql().sql("update busy set id = 2").update(),
                    () -> LockSupport.parkNanos(Duration.ofSeconds(SLOW_SECONDS).toNanos()),
                    () -> direct.sql(sleep).query().singleRow());
            AtomicInteger runs = new AtomicInteger();
            app.script().inEventHandler = (event, metadata) ->
                    slowWork.get(runs.getAndIncrement() % slowWork.size()).run();
            List<String> accounts =
                    slowWork.stream().map(work -> app.accountWith(1)).toList();
            CompletableFuture<?> enginesOwn = Threads.start(
                    () -> app.bean(PostgresStorage.class).replays().find("none"));
            App.eventually().until(() -> runs.get() == slowWork.size());

            app.transactional(() -> app.sql().sql(sleep).query().singleRow());
            obstacle.rollback();

            assertThat(enginesOwn).succeedsWithin(Duration.ofSeconds(40));
            accounts.forEach(account -> app.awaitHandledOnce(account, 1));
            assertThat(runs).hasValue(slowWork.size());
        }
    }

    private static void withNoCpuTime(Runnable test) {
        ManagementFactory.getThreadMXBean().setThreadCpuTimeEnabled(false);
        try {
            test.run();
        } finally {
            ManagementFactory.getThreadMXBean().setThreadCpuTimeEnabled(true);
        }
    }

    private void transfersSlowly(String transfer) {
        int size = 30_000_000;
        try (App app = App.start(lines.proxied())) {
            AtomicInteger runs = new AtomicInteger();
            lines.postgres.throttle(Duration.ofMillis(8));
            app.script().inEventHandler = (event, metadata) -> {
                runs.incrementAndGet();
                JdbcClient.StatementSpec statement = switch (transfer) {
                    case "download" -> app.sql().sql("select repeat('x', " + size + ")");
                    case "upload" -> app.sql().sql("select length(?)").param(new byte[size]);
                    default -> app.sql().sql("select length(?)").param(new SqlBinaryValue(stalling(), 1));
                };
                statement.query().singleValue();
            };

            app.awaitHandledOnce(app.accountWith(1), 1);

            assertThat(runs).hasValue(1);
        }
    }

    private HikariDataSource proxiedPool(int size) {
        HikariDataSource pool = new HikariDataSource();
        pool.setDataSource(Servers.dataSource(lines.proxied()));
        pool.setMaximumPoolSize(size);
        return pool;
    }

    private Map<String, String> through(PgBouncer pooler) {
        Servers.assumeEmbedded();
        lines.postgres.redirectTo(pooler.port);
        Map<String, String> properties = new HashMap<>(lines.proxied());
        properties.compute("spring.datasource.url", (key, url) -> url + "?prepareThreshold=0");
        properties.put("spring.flyway.url", lines.direct.get("spring.datasource.url"));
        properties.put("spring.flyway.user", lines.direct.get("spring.datasource.username"));
        return properties;
    }

    private static InputStream stalling() {
        return new InputStream() {
            @Override
            public int read() {
                LockSupport.parkNanos(Duration.ofSeconds(SLOW_SECONDS).toNanos());
                return 0;
            }

            @Override
            public int read(byte[] target, int offset, int length) {
                target[offset] = (byte) read();
                return 1;
            }
        };
    }

    private static ConditionFactory withinAMinute() {
        return App.eventually().atMost(Duration.ofMinutes(1)).pollInterval(Duration.ofMillis(200));
    }
}
