package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.DeadLetter;
import io.protean.Subscriptions;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** An outage of a handler's partner makes no dead letter, and bad messages do not pass for an outage for ever. */
@Servers.Needed
@ParameterizedClass
@EnumSource(Storage.class)
@Tag("slow")
class CircuitBreakerTest {

    private static final String JOURNAL = "ledger.Journal";
    private static final String TALLIES = "ledger.Tallies";

    private static App app;

    private final AtomicBoolean down = new AtomicBoolean(true);
    private final AtomicInteger calls = new AtomicInteger();

    @Parameter
    Storage storage;

    @BeforeParameterizedClassInvocation
    static void start(Storage storage) {
        app = App.start(
                storage.fresh(),
                "protean.server.circuit-breaker-threshold=3",
                "protean.server.circuit-breaker-reset=30ms",
                "protean.server.subscriptions.Journal.max-retries=1",
                "protean.server.subscriptions.Journal.retry-delay=1ms",
                "protean.server.subscriptions.Tallies.max-retries=0");
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        app.close();
    }

    @AfterEach
    void leaveNothing() {
        app.script().reset();
        app.awaitIdle();
        app.deadLetters().purgeAll(JOURNAL);
        app.deadLetters().purgeAll(TALLIES);
        app.awaitHandledOnce(app.accountWith(1), 1);
    }

    @Test
    void anOutageThatOutlastsEveryRetryMakesNoDeadLetterAndLosesNoOrder() {
        app.script().inEventHandler = (event, metadata) -> callPartner();
        List<String> accounts = depositToNewAccounts(5, "first");
        App.eventually().until(() -> app.subscriptions().isCircuitOpen(JOURNAL));
        accounts.forEach(account -> app.deposit(account, 2));

        App.eventually().until(() -> calls.get() > 30);

        assertThat(app.statusOf(JOURNAL).state()).isEqualTo("circuit open");
        assertThat(app.statusOf(JOURNAL).halt().breaker().cause()).contains("Connection refused");
        assertThat(app.subscriptions().held(JOURNAL, 0, 100))
                .extracting(Subscriptions.Held::reason)
                .contains(Subscriptions.Reason.CIRCUIT_OPEN);
        down.set(false);
        accounts.forEach(account -> app.awaitHandledOnce(account, 3));
        assertThat(app.deadLetters().list(0, 1)).isEmpty();
        App.eventually().until(() -> !app.subscriptions().isCircuitOpen(JOURNAL));
    }

    @Test
    void withNoRetriesEvenTheMessagesThatOpenedItAreSpared() {
        app.script().inProjector = (event, metadata) -> callPartner();
        List<String> accounts = depositToNewAccounts(8, "first");
        App.eventually().until(() -> calls.get() > 15);

        down.set(false);

        accounts.forEach(account -> app.awaitHandledOnce(account, 1));
        assertThat(app.deadLetters().list(0, 1)).isEmpty();
    }

    @Test
    void oneGoodMessageBehindManyBadOnesClosesItAndTheyBecomeDeadLetters() {
        app.script().inEventHandler =
                (event, metadata) -> assertThat(event.note()).isNotEqualTo("bad");
        depositToNewAccounts(40, "bad");
        App.eventually().until(() -> app.subscriptions().isCircuitOpen(JOURNAL));

        app.awaitHandledOnce(app.accountWith(1), 1);

        assertThat(app.awaitDeadLetters(40)).extracting(DeadLetter::attempts).containsOnly(2);
        assertThat(app.subscriptions().isCircuitOpen(JOURNAL)).isFalse();
    }

    @Test
    void soDoesOneBehindALongQueueOfABadMessagesAggregate() {
        app.script().inEventHandler = (event, metadata) -> {
            calls.incrementAndGet();
            assertThat(event.note()).isNotEqualTo("bad");
        };
        String busy = depositToNewAccounts(3, "bad").get(0);
        App.eventually().until(() -> app.subscriptions().isCircuitOpen(JOURNAL));
        String other = app.accounts().openNew();
        AtomicInteger probes = new AtomicInteger();
        app.transactional(() -> {
            app.depositAtOnce(busy, Collections.nCopies(150, "behind"));
            app.depositAtOnce(other, List.of("good"));
            probes.set(calls.get());
        });
        app.script().inEventHandler = app.script().inEventHandler.andThen((event, metadata) -> {
            if ("good".equals(event.note())) {
                probes.set(calls.get() - probes.get());
            }
        });

        app.awaitHandledOnce(other, 1);

        assertThat(probes).as("far fewer than one for each event in the way").hasValueLessThan(75);
    }

    @Test
    void aPartnerThatFallsOverAgainDuringTheCatchUpOpensItAgain() {
        AtomicInteger turn = new AtomicInteger();
        app.script().inEventHandler = (event, metadata) -> {
            if (!Set.of(12, 13).contains(turn.incrementAndGet())) {
                callPartner();
            }
        };
        List<String> accounts = depositToNewAccounts(60, "first");

        App.eventually().until(() -> turn.get() > 30);

        assertThat(app.subscriptions().isCircuitOpen(JOURNAL)).isTrue();
        down.set(false);
        accounts.forEach(account -> app.awaitHandledOnce(account, 1));
    }

    @Test
    void failuresOfOneMessageOrWithASuccessBetweenDoNotOpenIt() {
        app.script().inEventHandler =
                (event, metadata) -> assertThat(event.note()).isNotEqualTo("bad");
        try (LogRecords log = new LogRecords("io.protean.internal.delivery")) {
            for (int round = 1; round <= 3; round++) {
                depositToNewAccounts(2, "bad");
                app.awaitDeadLetters(2 * round);
                app.awaitHandledOnce(app.accountWith(1), 1);
            }

            assertThat(log.named("has opened")).isEmpty();
        }
    }

    private List<String> depositToNewAccounts(int number, String note) {
        List<String> accounts =
                Stream.generate(app.accounts()::openNew).limit(number).toList();
        app.transactional(() -> accounts.forEach(account -> app.depositAtOnce(account, List.of(note))));
        return accounts;
    }

    private void callPartner() {
        calls.incrementAndGet();
        if (down.get()) {
            throw new UncheckedIOException(new ConnectException("Connection refused"));
        }
    }
}
