package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import com.example.ledger.JournalEntry;
import io.protean.DeadLetter;
import jakarta.persistence.EntityManagerFactory;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.jdbc.core.ConnectionCallback;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.orm.jpa.SharedEntityManagerCreator;

/** Which failures of a real database a message pays for. With no retries, the first that counts makes a dead letter. */
@Servers.Needed
@Tag("slow")
class FailureCostsTest {

    private static final String NO_RETRIES = "protean.server.stream-subscription.max-retries=0";

    private static Map<String, String> servers;
    private static App app;
    private static JdbcTemplate sql;

    private final AtomicInteger calls = new AtomicInteger();

    @BeforeAll
    static void start() {
        servers = Servers.fresh();
        app = App.start(
                servers,
                NO_RETRIES,
                "protean.server.subscriptions.Journal.concurrency=8",
                "spring.datasource.hikari.maximum-pool-size=16",
                "spring.datasource.hikari.connection-init-sql=set statement_timeout = '500ms'");
        sql = app.bean(JdbcTemplate.class);
        sql.execute("create table report (figure integer); insert into report values (0)");
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @AfterEach
    void reset() {
        app.script().reset();
        app.awaitIdle();
        app.deadLetters().purgeAll(RetriesContract.JOURNAL);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            lock table report in share mode  | set local lock_timeout = 50; update report set figure = 1 | 0
            lock table report in share mode  | update report set figure = 1                             | 0
            select from report for update    | update report set figure = 1                             | 0
            select pg_advisory_xact_lock(17) | select pg_advisory_xact_lock(17)                          | 0
            lock table report in share mode  | set local lock_timeout = 0; update report set figure = 1  | 0
            select from report for update    | set local lock_timeout = 0; update report set figure = 1  | 0
            lock table report in share mode  | update report set figure = 1                             | 100
            select from report for update    | update report set figure = 1                             | 100
            """)
    void waitingForAnotherSessionsLockUsesUpNoRetries(String lock, String statement, int socketTimeout)
            throws SQLException {
        app.script().inEventHandler = (event, metadata) -> {
            calls.incrementAndGet();
            run(statement, socketTimeout);
        };
        String account;
        try (Connection other = Servers.dataSource(servers).getConnection()) {
            other.setAutoCommit(false);
            other.createStatement().execute(lock);
            account = app.accountWith(1);
            // A socket timeout is excused a few times whatever its cause.
            int enough = socketTimeout == 0 ? 2 : 6;
            App.eventually().until(() -> calls.get() >= enough || deadLetters() > 0);
        }

        assertThat(deadLetters()).isZero();
        app.awaitHandledOnce(account, 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            select pg_sleep(5)                                                                                     | 0   | 1
            set local temp_file_limit = 0; set local work_mem = 64; select count(*) from generate_series(1, 99999) | 0   | 1
            select pg_sleep(0.4)                                                                                   | 100 | 4
            """)
    void aMessagePaysForItsOwnStatement(String statement, int socketTimeout, int expectedCalls) {
        app.script().inEventHandler = (event, metadata) -> {
            calls.incrementAndGet();
            run(statement, socketTimeout);
        };

        app.accountWith(1);

        assertThat(app.awaitDeadLetters(1).get(0).attempts()).isOne();
        assertThat(calls).hasValue(expectedCalls);
    }

    @Test
    void aHandlerThatWaitsForItsOwnLockEndsAsADeadLetter() {
        app.script().inEventHandler = (event, metadata) -> {
            sql.update("update report set figure = 2");
            new JdbcTemplate(Servers.dataSource(servers))
                    .execute("set lock_timeout = 10; update report set figure = 3");
        };

        app.accountWith(1);

        App.eventually().atMost(Duration.ofMinutes(2)).until(() -> deadLetters() > 0);
        assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("lock timeout");
    }

    @Test
    void theOutageOfAnotherDatabaseCounts() {
        try (Lines lines = new Lines()) {
            Map<String, String> partner = new HashMap<>(lines.proxied());
            lines.postgres.cut();
            app.script().inEventHandler = (event, metadata) -> {
                calls.incrementAndGet();
                Servers.sql(partner).sql("select 1").query().singleValue();
            };

            app.accountWith(1);

            assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("CannotGetJdbcConnectionException");
            assertThat(calls).hasValue(1);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void theLossOfItsOwnConnectionDoesNotWhateverTheHandlerMakesOfIt(boolean causeIsKept) {
        app.script().inEventHandler = (event, metadata) -> {
            try {
                if (calls.incrementAndGet() <= 3) {
                    sql.execute("select pg_terminate_backend(pg_backend_pid())");
                }
            } catch (RuntimeException lost) {
                throw new IllegalStateException("The report failed", causeIsKept ? lost : null);
            }
        };

        app.awaitHandledOnce(app.accountWith(1), 1);

        assertThat(calls).hasValue(4);
    }

    @Test
    void norDoesAFailureOfTheEnginesOwnStatement() {
        sql.execute("""
                create sequence refusals;
                create function refuse() returns trigger language plpgsql as $$
                begin
                    if (select subscription from protean_system.feeds where id = new.feed_id) = 'ledger.Journal' then
                        if nextval('refusals') = 1 then
                            raise 'not now';
                        end if;
                    end if;
                    return new;
                end $$;
                create trigger refuse before insert on protean_system.inbox for each row execute function refuse()
                """);

        app.awaitHandledOnce(app.accountWith(1), 1);

        assertThat(sql.queryForObject("select last_value from refusals", Long.class))
                .isGreaterThan(1);
        sql.execute("drop trigger refuse on protean_system.inbox");
    }

    @Test
    void handlersThatAllChangeOneAggregateMakeNoDeadLetter() {
        String total = app.accounts().openNew();
        app.script().inEventHandler = (event, metadata) -> {
            if (!event.id().equals(total)) {
                Account account = app.repository(Account.class).get(total);
                sql.execute("select pg_sleep(0.005)");
                account.deposit(1, null);
            }
        };

        app.transactional(() -> IntStream.range(0, 100).forEach(number -> app.accountWith(1)));

        App.eventually().until(() -> app.repository(Account.class).get(total).balance() == 100 || deadLetters() > 0);
        assertThat(deadLetters()).isZero();
    }

    @Test
    @Tag("processes")
    void aConflictThatNeverPassesEndsAsADeadLetter() {
        app.script().inEventHandler = (event, metadata) -> {
            if ("own id".equals(event.note())) {
                calls.incrementAndGet();
                JournalEntry entry = new JournalEntry();
                entry.id = -1L;
                SharedEntityManagerCreator.createSharedEntityManager(app.bean(EntityManagerFactory.class))
                        .merge(entry);
            }
        };
        IntStream.range(0, 10)
                .forEach(number -> app.depositAtOnce(app.accounts().openNew(), List.of("own id")));

        app.awaitHandledOnce(app.accountWith(20), 20);
        App.eventually().atMost(Duration.ofMinutes(2)).until(() -> deadLetters() == 10);

        assertThat(calls).hasValue(10 * 21);
        assertThat(app.awaitDeadLetters(10))
                .extracting(DeadLetter::cause)
                .allMatch(cause -> cause.contains("JournalEntry -1 was changed or removed"));
    }

    private static void run(String statement, int socketTimeout) {
        if (socketTimeout > 0) {
            sql.execute((ConnectionCallback<Boolean>) connection -> {
                connection.setNetworkTimeout(Runnable::run, socketTimeout);
                return true;
            });
        }
        sql.execute(statement);
    }

    private static long deadLetters() {
        return app.deadLetters().list(0, 1).total();
    }
}
