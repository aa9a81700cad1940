package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import io.protean.DeadLetter;
import io.protean.Metadata;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.OnError;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** A handler that runs out of time commits nothing, costs one attempt, and gives its worker back. */
@Servers.Needed
@ParameterizedClass
@EnumSource(
        value = Storage.class,
        names = {"MEMORY", "STREAM"})
@Tag("slow")
class HandlerTimeoutTest {

    private static final String JOURNAL = "ledger.Journal";
    private static final String TALLIES = "ledger.Tallies";
    private static final int POOL = 4;

    private static App app;

    private final Semaphore release = new Semaphore(0);
    private final AtomicInteger hung = new AtomicInteger();
    private final AtomicInteger returned = new AtomicInteger();

    @Parameter
    Storage storage;

    @BeforeParameterizedClassInvocation
    static void start(Storage storage) {
        app = App.start(
                List.of(LedgerApplication.class, Hooked.class),
                storage.fresh(),
                "spring.datasource.hikari.maximum-pool-size=" + POOL,
                "protean.server.handler-timeout=700ms",
                "protean.server.stream-subscription.max-retries=0");
        // The first call loads classes, and may itself be slow.
        app.accountWith(1);
        app.awaitIdle();
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        app.close();
    }

    @BeforeEach
    void forgetEarlierLetters() {
        app.script().reset();
        app.deadLetters().purgeAll(JOURNAL);
        app.deadLetters().purgeAll(TALLIES);
    }

    @AfterEach
    void letThemGo() {
        release.release(100);
    }

    @Test
    void aHandlerThatSleepsIsInterruptedAndItsLetterShowsWhere() {
        app.script().inEventHandler = (event, metadata) -> {
            if ("hangs".equals(event.note())) {
                try {
                    release.acquire();
                } catch (InterruptedException swallowed) {
                    returned.incrementAndGet();
                }
            }
        };
        String account = app.accounts().openNew();

        app.deposit(account, List.of("hangs", "next"));

        DeadLetter letter = app.awaitDeadLetters(1).get(0);
        assertThat(letter.attempts()).isOne();
        assertThat(letter.cause())
                .startsWith(
                        "java.util.concurrent.TimeoutException: ledger.Journal took longer than its handler-timeout of 700ms")
                .contains("Semaphore.acquire", "com.example.ledger.Journal.on");
        app.awaitIdle();
        assertThat(returned).hasValue(1);
        assertThat(app.journalledVersions(account)).containsExactly(2L);
    }

    @Test
    void moreHandlersThanThePoolHasConnectionsIgnoreTheInterruptAndNoneCommitsWhenItReturns() {
        app.script().inEventHandler = (event, metadata) -> hangOn(event);
        String account = app.accounts().openNew();

        app.deposit(account, Collections.nCopies(POOL + 1, "hangs"));
        app.depositAtOnce(account, List.of("next"));

        app.awaitDeadLetters(POOL + 1);
        app.awaitIdle();
        release.release(POOL + 1);
        App.eventually().during(Duration.ofMillis(300)).until(() -> returned.get() == POOL + 1);
        assertThat(app.journalledVersions(account)).containsExactly(POOL + 2L);
    }

    @Test
    void inABatchOnlyTheMessageThatHangsPaysAndItHangsOnce() {
        app.script().inProjector = (event, metadata) -> hangOn(event);
        String account = app.accounts().openNew();

        app.depositAtOnce(account, List.of("a", "hangs", "b"));

        app.awaitDeadLetters(1);
        app.awaitIdle();
        assertThat(app.tallied(account)).isEqualTo(2);
        assertThat(hung).hasValue(1);
    }

    @Test
    void theLimitIsForEachMessageAndNotForItsBatch() {
        AtomicInteger calls = new AtomicInteger();
        app.script().inProjector = (event, metadata) -> {
            calls.incrementAndGet();
            LockSupport.parkNanos(Duration.ofMillis(100).toNanos());
        };
        String account = app.accounts().openNew();

        app.depositAtOnce(account, Collections.nCopies(10, "slow"));

        App.eventually().until(() -> app.tallied(account) == 10);
        assertThat(calls).hasValue(10);
    }

    @Test
    void aHandlerThatWaitsInSqlLosesItsLocks() {
        assumeFalse(storage == Storage.MEMORY);
        app.script().inProjector = (event, metadata) -> {
            if ("hangs".equals(event.note())) {
                app.sql().sql("select pg_sleep(600)").query().singleRow();
            }
        };
        String account = app.accountWith(1);
        app.awaitHandledOnce(account, 1);

        app.depositAtOnce(account, List.of("hangs"));
        app.depositAtOnce(account, List.of("needs the same row"));

        assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("handler-timeout");
        App.eventually().until(() -> app.tallied(account) == 2);
        assertThat(app.count("pg_stat_activity where query = 'select pg_sleep(600)'"))
                .isZero();
    }

    @Test
    void soDoesOneThatWaitsInASecondTransaction() {
        assumeFalse(storage == Storage.MEMORY);
        TransactionTemplate second = new TransactionTemplate(app.bean(PlatformTransactionManager.class));
        second.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);
        app.script().inEventHandler = (event, metadata) -> second.execute(
                status -> app.sql().sql("select pg_sleep(601)").query().singleRow());

        app.accountWith(1);

        app.awaitDeadLetters(1);
        App.eventually().until(() -> app.count("pg_stat_activity where query = 'select pg_sleep(601)'") == 0);
    }

    @EventHandler
    static class Hooked {

        final Semaphore release = new Semaphore(0);

        @Handle
        void on(Account.Closed event) {
            throw new IllegalStateException("down");
        }

        @OnError
        void failed(Throwable failure, Metadata message) {
            release.acquireUninterruptibly();
        }
    }

    @Test
    void anErrorHookThatHangsGivesTheWorkerBackToo() {
        Account account = app.repository(Account.class).get(app.accounts().openNew());
        account.close();
        app.repository(Account.class).add(account);
        try {
            assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("down");
        } finally {
            app.bean(Hooked.class).release.release();
            app.deadLetters().purgeAll("ledger.Hooked");
        }
    }

    @Test
    void soDoesOneWhoseCommitWaits() {
        assumeFalse(storage == Storage.MEMORY);
        app.sql().sql("""
                create function linger() returns trigger language plpgsql as $$ begin perform pg_sleep(600); return new; end $$;
                create constraint trigger linger after insert on journal_entry initially deferred
                for each row when (new.note = 'lingers') execute function linger()
                """).update();
        String account = app.accounts().openNew();

        app.deposit(account, List.of("lingers", "next"));

        assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("handler-timeout");
        app.awaitIdle();
        assertThat(app.journalledVersions(account)).containsExactly(2L);
    }

    private void hangOn(Account.Deposited event) {
        if ("hangs".equals(event.note())) {
            hung.incrementAndGet();
            release.acquireUninterruptibly();
            Thread.interrupted();
            returned.incrementAndGet();
        }
    }
}
