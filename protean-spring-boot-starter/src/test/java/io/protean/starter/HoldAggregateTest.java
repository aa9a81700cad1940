package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.example.ledger.Account;
import com.example.ledger.Tally;
import io.protean.CommandOptions;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.Projections;
import io.protean.Subscriptions;
import io.protean.internal.delivery.status.SubscriptionStatus;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** With {@code hold-aggregate}, nothing passes a dead letter. */
@Servers.Needed
@ParameterizedClass
@EnumSource(Storage.class)
@Tag("slow")
class HoldAggregateTest {

    private static final String JOURNAL = "ledger.Journal";
    private static final String TALLIES = "ledger.Tallies";

    private static App app;

    private final Set<String> failing = ConcurrentHashMap.newKeySet();

    @Parameter
    Storage storage;

    @BeforeParameterizedClassInvocation
    static void start(Storage storage) {
        app = App.start(
                storage.fresh(),
                "protean.server.hold-aggregate=true",
                "protean.server.concurrency=2",
                "protean.server.subscriptions.Journal.max-retries=1",
                "protean.server.subscriptions.Journal.retry-delay=1ms",
                "protean.server.subscriptions.Tallies.max-retries=0",
                "protean.server.dlq.enabled=true",
                "protean.server.dlq.retention=1ms",
                "protean.server.dlq.check-interval=20ms",
                "protean.server.lease-timeout=2s");
    }

    @AfterParameterizedClassInvocation
    static void stop() {
        app.close();
    }

    @BeforeEach
    void failOnSomeNotes() {
        app.script().inEventHandler = (event, metadata) -> {
            if (failing.contains(String.valueOf(event.note()))) {
                throw new IllegalStateException("The partner is down for " + event.note());
            }
        };
    }

    @AfterEach
    void leaveNothing() {
        app.script().reset();
        app.deadLetters().purgeAll(JOURNAL);
        app.deadLetters().purgeAll(TALLIES);
        app.awaitIdle();
    }

    @Test
    void laterEventsWaitBehindTheLetterWhileOthersFlowAndAReplayRunsThemAllInOrder() {
        String account = heldAccount("before", "bad", "second");
        app.deposit(account, 2);
        app.awaitHandledOnce(app.accountWith(3), 3);
        app.awaitIdle();

        DeadLetter letter = app.awaitDeadLetters(1).get(0);
        assertThat(letter.holdsAggregate()).isTrue();
        assertThat(letter.waiting()).isEqualTo(3);
        assertThat(app.journalledVersions(account)).containsExactly(1L);

        failing.clear();
        app.deadLetters().replay(letter.id());

        app.awaitHandledOnce(account, 5);
    }

    @Test
    void aReplayThatFailsAgainGoesOnHolding() {
        String account = heldAccount("bad", "second");
        DeadLetter first = app.awaitDeadLetters(1).get(0);

        app.deadLetters().replay(first.id());

        DeadLetter second = app.awaitDeadLetters(1).get(0);
        assertThat(second.id()).isNotEqualTo(first.id());
        assertThat(second.attempts()).isEqualTo(2);
        assertThat(second.waiting()).isOne();
        assertThat(app.journal(account)).isEmpty();
    }

    @Test
    void aPurgeLetsTheRestGoOnUpToTheNextFailure() {
        failing.add("worse");
        String account = heldAccount("bad", "second", "worse", "last");

        app.deadLetters().purge(app.awaitDeadLetters(1).get(0).id());

        assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("worse");
        assertThat(app.journalledVersions(account)).containsExactly(2L);
        app.deadLetters().purgeAll(JOURNAL);
        app.awaitIdle();
        assertThat(app.journalledVersions(account)).containsExactly(2L, 4L);
    }

    @Test
    void retentionDiscardsNoLetterThatHoldsAnAggregate() {
        heldAccount("bad");
        // A command holds nothing, so its letter shows that retention has run.
        try (LogRecords log = new LogRecords("io.protean.internal.delivery")) {
            app.domain()
                    .process(
                            new Account.Deposit("nobody", 1, ""),
                            CommandOptions.defaults().scheduledFor(Instant.now().plusSeconds(3600)));
            app.subscriptions()
                    .held("ledger.commands", 0, 1)
                    .forEach(held -> app.subscriptions().giveUp(held.id()));
            App.eventually()
                    .until(() -> !log.named("of ledger.commands older than").isEmpty());
        }

        assertThat(app.deadLetters().list(0, 10))
                .extracting(DeadLetter::subscription)
                .containsExactly(JOURNAL);
    }

    @Test
    void aProjectorsBatchWaitsToo() {
        app.script().inProjector = (event, metadata) -> assertThat(event.note()).isNotEqualTo("odd");
        String account = app.accounts().openNew();
        app.depositAtOnce(account, List.of("a", "odd", "b", "c"));
        app.awaitDeadLetters(1);
        app.depositAtOnce(account, List.of("d", "e"));
        app.awaitIdle();
        assertThat(app.tallied(account)).isOne();
        assertThat(app.deadLetters().list(0, 1).items().get(0).waiting()).isEqualTo(4);

        app.script().reset();
        app.deadLetters().replayAll(TALLIES);

        App.eventually().until(() -> app.tallied(account) == 6);
    }

    @Test
    void aRebuildForgetsWhatWasHeldAndHoldsAnew() {
        app.script().inProjector = (event, metadata) -> assertThat(event.note()).isNotEqualTo("rebuilt");
        String account = app.accounts().openNew();
        app.deposit(account, List.of("a", "rebuilt", "b"));
        long first = app.awaitDeadLetters(1).get(0).id();

        app.bean(Projections.class).rebuild(Tally.class);
        app.deposit(account, 1);
        app.awaitIdle();

        DeadLetter letter = app.awaitDeadLetters(1).get(0);
        assertThat(letter.id()).isNotEqualTo(first);
        assertThat(letter.waiting()).isEqualTo(2);
        app.script().reset();
        app.deadLetters().replay(letter.id());
        app.awaitHandledOnce(account, 4);
    }

    @Test
    void theStatusAndTheLogTellItFromAStall() {
        try (LogRecords log = new LogRecords("io.protean.internal.delivery")) {
            String account = heldAccount("bad", "second");

            SubscriptionStatus status = app.statusOf(JOURNAL);

            assertThat(status.state()).isEqualTo("running");
            assertThat(List.of(status.heldAggregates(), status.held(), status.deadLetters()))
                    .containsOnly(1L);
            App.eventually()
                    .until(() -> !log.named("later events of ledger::account-" + account + " wait")
                            .isEmpty());
        }
    }

    @Test
    void lettersAreGroupedByCauseAndReplayedByCauseOrType() {
        failing.addAll(List.of("order-17", "order-4711", "everybody"));
        String first = heldAccount("order-17", "behind");
        String second = heldAccount("order-4711", "behind", "behind");
        String other = heldAccount("everybody");

        List<DeadLetters.Cause> causes = app.deadLetters().causes();

        assertThat(causes)
                .extracting(DeadLetters.Cause::cause, DeadLetters.Cause::count, DeadLetters.Cause::waiting)
                .containsExactly(
                        tuple("java.lang.IllegalStateException: The partner is down for #", 2L, 3L),
                        tuple("java.lang.IllegalStateException: The partner is down for everybody", 1L, 0L));
        failing.clear();
        assertThat(app.deadLetters().replayByCause(TALLIES, "partner")).isZero();
        assertThat(app.deadLetters().replayByType("Closed")).isZero();
        assertThat(app.deadLetters().replayByCause(causes.get(0).cause())).isEqualTo(2);
        app.awaitHandledOnce(first, 2);
        app.awaitHandledOnce(second, 3);
        assertThat(app.journal(other)).isEmpty();
        assertThat(app.deadLetters().replayByType(JOURNAL, "Deposited")).isOne();
        app.awaitHandledOnce(other, 1);
    }

    /** Operators and workers race for the same aggregates, and whatever is not purged must take effect once and in order. */
    @Test
    void underAnyReplaysAndGivingUpEveryEventTakesEffectInOrder() {
        Random random = new Random(storage.name().hashCode());
        Set<String> seen = ConcurrentHashMap.newKeySet();
        app.script().inEventHandler = (event, metadata) -> {
            if (event.note().equals("fails") && (seen.add(metadata.id()) || seen.add(metadata.id() + " again"))) {
                throw new IllegalStateException("twice");
            }
        };
        List<String> accounts =
                Stream.generate(app.accounts()::openNew).limit(4).toList();

        for (int round = 0; round < 30; round++) {
            accounts.forEach(
                    account -> app.depositAtOnce(account, List.of(random.nextInt(12) == 0 ? "fails" : "fine")));
            List<Subscriptions.Held> held =
                    app.subscriptions().held(JOURNAL, 0, 100).items();
            if (!held.isEmpty() && random.nextInt(3) == 0) {
                app.subscriptions().giveUp(held.get(random.nextInt(held.size())).id());
            }
            if (random.nextBoolean()) {
                app.deadLetters().replayAll(JOURNAL);
            }
        }

        App.eventually().until(() -> {
            app.deadLetters().replayAll(JOURNAL);
            return accounts.stream().allMatch(account -> app.journal(account).size() >= 30);
        });
        accounts.forEach(account -> app.awaitHandledOnce(account, 30));
    }

    /** Returns an account whose note "bad", or another failing one, has become a dead letter. */
    private String heldAccount(String... notes) {
        failing.add("bad");
        String account = app.accounts().openNew();
        app.deposit(account, List.of(notes));
        app.awaitIdle();
        return account;
    }
}
