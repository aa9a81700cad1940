package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.example.ledger.Account;
import io.protean.CommandOptions;
import io.protean.DeadLetter;
import io.protean.Subscriptions.Held;
import io.protean.Subscriptions.Reason;
import io.protean.exception.InvalidOperationException;
import io.protean.exception.ObjectNotFoundException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** What the {@link Subscriptions} bean shows of held messages, and does to them. */
@Servers.Needed
@ParameterizedClass
@EnumSource(
        value = Storage.class,
        names = {"MEMORY", "STREAM"})
class OperatorControlsTest {

    private static final String JOURNAL = "ledger.Journal";

    private static App app;

    @Parameter
    Storage storage;

    @BeforeParameterizedClassInvocation
    static void start(Storage storage) {
        app = App.start(
                storage.fresh(),
                "protean.server.subscriptions.Journal.retry-delay=1h",
                "protean.server.retry-multiplier=10",
                "protean.server.max-retry-delay=1d",
                "protean.server.lease-timeout=2s");
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        app.close();
    }

    @AfterEach
    void leaveNothing() {
        app.script().reset();
        app.subscriptions().resume(JOURNAL);
        app.subscriptions().held(0, 100).forEach(held -> app.subscriptions().giveUp(held.id()));
        app.deadLetters().purgeAll(JOURNAL);
        app.deadLetters().purgeAll("ledger.commands");
    }

    @Test
    void theListSaysWhatWaitsWhyAndUntilWhen() {
        Instant tomorrow = Instant.now().plus(Duration.ofDays(1)).truncatedTo(ChronoUnit.SECONDS);
        app.domain()
                .process(
                        new Account.Deposit("later", 1, "x".repeat(20_000)),
                        CommandOptions.defaults().scheduledFor(tomorrow));
        String account = accountWithTwoHeld();

        List<Held> held = app.subscriptions().held(0, 10).items();

        assertThat(held)
                .extracting(Held::subscription, Held::type, Held::attempts, Held::reason, Held::behind)
                .containsExactly(
                        tuple(JOURNAL, "Ledger.Deposited.v1", 1, Reason.RETRY, null),
                        tuple(
                                JOURNAL,
                                "Ledger.Deposited.v1",
                                0,
                                Reason.BEHIND_MESSAGE,
                                held.get(0).id()),
                        tuple("ledger.commands", "Ledger.Deposit.v1", 0, Reason.SCHEDULED, null));
        assertThat(held.get(0).aggregate()).isEqualTo("ledger::account-" + account);
        assertThat(held.get(0).cause()).isEqualTo("java.lang.IllegalStateException: down");
        assertThat(held.get(0).until()).isAfter(Instant.now().plus(Duration.ofMinutes(50)));
        assertThat(held.get(2).until()).isEqualTo(tomorrow);
        assertThat(app.subscriptions().held(JOURNAL, 1, 1).total()).isEqualTo(2);
    }

    @Test
    void aRetryTriesAMessageNowButLetsNonePassAnother() {
        String account = accountWithTwoHeld();
        List<Held> held = app.subscriptions().held(0, 10).items();
        app.script().reset();

        assertThatThrownBy(() -> app.subscriptions().retry(held.get(1).id()))
                .isInstanceOf(InvalidOperationException.class)
                .hasMessageContaining("held message " + held.get(0).id() + " first");
        assertThat(app.subscriptions().retry(held.get(0).id())).isTrue();

        app.awaitHandledOnce(account, 2);
        assertThat(app.subscriptions().retry(held.get(0).id())).isFalse();
    }

    @Test
    void aRetryThatFailsCountsAndTheNextDelayIsLonger() {
        accountWithTwoHeld();

        app.subscriptions().retry(app.subscriptions().held(0, 1).items().get(0).id());

        Held again = App.eventually()
                .until(() -> app.subscriptions().held(0, 1).items().get(0), held -> held.attempts() == 2);
        assertThat(Duration.between(Instant.now(), again.until())).isBetween(Duration.ofHours(7), Duration.ofHours(12));
    }

    @Test
    void aRetrySendsAScheduledCommandNow() {
        String account = app.accounts().openNew();
        app.domain()
                .process(
                        new Account.Deposit(account, 1, "early"),
                        CommandOptions.defaults().scheduledFor(Instant.now().plus(Duration.ofDays(1))));

        app.subscriptions().retry(app.subscriptions().held(0, 1).items().get(0).id());

        app.awaitHandledOnce(account, 1);
    }

    @Test
    void givingUpMakesADeadLetterAndLetsTheNextOneGo() {
        String account = accountWithTwoHeld();
        long id = app.subscriptions().held(0, 1).items().get(0).id();

        assertThat(app.subscriptions().giveUp(id)).isTrue();

        assertThat(app.awaitDeadLetters(1).get(0))
                .extracting(DeadLetter::type, DeadLetter::attempts, DeadLetter::holdsAggregate)
                .containsExactly("Ledger.Deposited.v1", 1, false);
        App.eventually().until(() -> app.journalledVersions(account).equals(List.of(2L)));
        assertThat(app.subscriptions().giveUp(id)).isFalse();
    }

    @Test
    void aPauseLetsTheRunningHandlerCommitAndStartsNoOther() {
        CountDownLatch running = new CountDownLatch(1);
        CountDownLatch release = new CountDownLatch(1);
        AtomicInteger calls = new AtomicInteger();
        app.script().inEventHandler = (event, metadata) -> {
            calls.incrementAndGet();
            running.countDown();
            Threads.waitFor(release);
        };
        String account = app.accountWith(3);
        Threads.waitFor(running);

        app.subscriptions().pause(JOURNAL);
        release.countDown();

        App.eventually()
                .during(Duration.ofMillis(500))
                .until(() -> app.journal(account).size() == 1);
        assertThat(app.subscriptions().isPaused(JOURNAL)).isTrue();
        app.subscriptions().resume(JOURNAL);
        app.awaitHandledOnce(account, 3);
        assertThat(calls).hasValue(3);
    }

    @Test
    @Tag("slow")
    void aResumeSoonAfterAPauseDoesNotEndTheRunningHandler() {
        CountDownLatch release = new CountDownLatch(1);
        AtomicInteger calls = new AtomicInteger();
        app.script().inEventHandler = (event, metadata) -> {
            calls.incrementAndGet();
            Threads.waitFor(release);
        };
        String account = app.accountWith(1);
        App.eventually().until(() -> calls.get() == 1);

        app.subscriptions().pause(JOURNAL);
        app.subscriptions().resume(JOURNAL);
        try {
            App.eventually().during(Duration.ofSeconds(2)).until(() -> calls.get() == 1);
        } finally {
            release.countDown();
        }

        app.awaitHandledOnce(account, 1);
        assertThat(calls).hasValue(1);
    }

    @Test
    void aRetryThatAPauseWouldSwallowAndAMisspeltNameAreRefused() {
        accountWithTwoHeld();
        app.subscriptions().pause(JOURNAL);
        Held first = app.subscriptions().held(0, 1).items().get(0);

        assertThat(first.reason()).isEqualTo(Reason.PAUSED);
        assertThatThrownBy(() -> app.subscriptions().retry(first.id())).hasMessageContaining("Resume it first");
        assertThatThrownBy(() -> app.subscriptions().pause("Journal"))
                .isInstanceOf(ObjectNotFoundException.class)
                .hasMessageContaining(JOURNAL);
    }

    private static String accountWithTwoHeld() {
        app.script().inEventHandler = (event, metadata) -> {
            if (event.note().equals("bad")) {
                throw new IllegalStateException("down");
            }
        };
        String account = app.accounts().openNew();
        app.deposit(account, List.of("bad", "behind"));
        App.eventually().until(() -> app.subscriptions().held(JOURNAL, 0, 10).total() == 2);
        return account;
    }
}
