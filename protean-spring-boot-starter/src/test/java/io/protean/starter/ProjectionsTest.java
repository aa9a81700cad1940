package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.bank.Balance;
import com.example.bank.Balances;
import com.example.bank.Observer;
import com.example.bank.Repayments;
import com.example.bank.Wallet;
import io.protean.CommandOptions;
import io.protean.DeadLetter;
import io.protean.DomainRepository;
import io.protean.Projections;
import io.protean.Q;
import io.protean.exception.ExpectedVersionException;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.runtime.EngineStorage;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.json.JsonMapper;

@ParameterizedClass
@EnumSource(
        value = BankContract.Setup.class,
        names = {"MEMORY", "STREAM", "EVENT_STORE"})
class ProjectionsTest extends BankContract {
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @Test
    void aCallerReadsItsOwnWrite() {
        Projections projections = projections();
        for (long total = 1; total <= 20; total++) {
            Projections.Awaited<Long> credited =
                    projections.await(Balances.class, PATIENCE, () -> bank.credit(id, 1, null));

            assertThat(credited.isHandled()).isTrue();
            assertThat(balanceOf(id).total).isEqualTo(total).isEqualTo(credited.result());
        }
    }

    @Test
    void aWaitEndsAtItsTimeoutWithTheResultAndARepeatWaitsForTheFirstsEvents() {
        CountDownLatch mayFinish = new CountDownLatch(1);
        hooks.inProjector = event -> Threads.waitFor(mayFinish);
        Supplier<Long> credit = () -> bank.credit(
                new Wallet.Credit(id, 5, null, null), CommandOptions.defaults().withIdempotencyKey(id));

        for (int sent = 0; sent < 2; sent++) {
            assertThat(projections().await(Balance.class, Duration.ofMillis(100), credit))
                    .extracting(Projections.Awaited::result, Projections.Awaited::isHandled)
                    .containsExactly(5L, false);
        }
        assertThat(projections().runAndAwait(Balances.class, PATIENCE, () -> walletWith(0)))
                .as("no event of it is for this projector")
                .isTrue();

        mayFinish.countDown();
        assertThat(projections().await(Balance.class, PATIENCE, credit).isHandled())
                .isTrue();
        assertThat(balanceOf(id).total).isEqualTo(5);
    }

    @Test
    void anEventThatIsRetriedIsWaitedForAndOneThatIsParkedIsNotHandled() {
        AtomicInteger failures = new AtomicInteger(2);
        hooks.inProjector = event -> assertThat(event.id().equals(id) && failures.getAndDecrement() > 0)
                .isFalse();
        assertThat(projections().runAndAwait(Balances.class, PATIENCE, () -> bank.credit(id, 1, null)))
                .isTrue();
        assertThat(balanceOf(id).total).isEqualTo(1);

        failures.set(100);
        assertThat(projections().runAndAwait(Balances.class, Duration.ofHours(1), () -> bank.credit(id, 1, null)))
                .isFalse();
        assertThat(app.deadLetters().purgeAll("bank.Balances")).isEqualTo(1);
    }

    @Test
    void aWaitThatCouldNeverEndIsRefusedBeforeTheWork() {
        Runnable credit = () -> bank.credit(id, 1, null);

        assertThatThrownBy(() -> projections().runAndAwait(Observer.class, PATIENCE, credit))
                .hasMessageContaining("is no @Projector");
        assertThatThrownBy(() -> app.transactional(() -> projections().runAndAwait(Balances.class, PATIENCE, credit)))
                .hasMessageContaining("Wait outside the transaction");
        assertThat(notes()).isEmpty();
    }

    @Test
    @Tag("slow")
    void aRebuildIsExactWhileCommandsKeepArrivingAndRunsNoOtherHandler() {
        List<String> busy = Stream.generate(() -> walletWith(30)).limit(3).toList();
        app.transactional(() -> wallets.get(id).repay(id));
        app.awaitIdle();
        DomainRepository<Balance> balances = app.repository(Balance.class);
        app.transactional(() -> {
            busy.forEach(wallet -> balances.get(wallet).total = -1000);
            IntStream.range(0, 250).forEach(number -> balances.add(strayBalance("stray " + number)));
        });
        Set<String> repaidLoans = app.bean(Repayments.class).repaidLoans;
        repaidLoans.add("stray");

        Threads.inParallel(3, thread -> {
            for (int credit = 0; credit < 40; credit++) {
                bank.credit(busy.get(thread), 1, null);
                if (thread == 0 && credit % 15 == 5) {
                    projections().rebuild(Balances.class);
                }
            }
        });

        awaitRebuilt();
        app.awaitIdle();
        for (String wallet : busy) {
            assertThat(balanceOf(wallet).total).isEqualTo(70);
            assertThat(balanceOf(wallet).trail).isEqualTo(trailThrough(70));
            assertThat(app.bean(Observer.class).about(wallet)).hasSize(70);
        }
        assertThat(balanceOf(id).repayments)
                .as("written by the projection's other projector")
                .isEqualTo(1);
        assertThat(balances.exists(Q.where("trail").exact("stray"))).isFalse();
        assertThat(repaidLoans).contains(id).doesNotContain("stray");
    }

    @Test
    @Tag("slow")
    void aRebuildShowsItsProgressParksWhatFailsAndBringsBackWhatWasParked() {
        hooks.inProjector = event -> assertThat(event.note()).isNotEqualTo("failed live");
        Stream.of("failed live", "fails in the rebuild", "fine").forEach(note -> bank.credit(id, 1, note));
        awaitDeadLetterOf("bank.Balances");
        app.awaitIdle();
        CountDownLatch reached = new CountDownLatch(1);
        CountDownLatch mayFinish = new CountDownLatch(1);
        hooks.inProjector = event -> {
            assertThat(event.id() + event.note()).isNotEqualTo(id + "fails in the rebuild");
            if (event.id().equals(id) && event.note().equals("failed live")) {
                reached.countDown();
                Threads.waitFor(mayFinish);
            }
        };

        projections().rebuild(Balance.class);
        Threads.waitFor(reached);
        bank.credit(id, 1, "meanwhile");

        Projections.Progress halfway = projections().progressOf(Balance.class).orElseThrow();
        assertThat(halfway.isDone()).isFalse();
        assertThat(halfway.fraction()).isLessThan(1);

        mayFinish.countDown();
        assertThat(awaitRebuilt().fraction()).isEqualTo(1);
        App.eventually().untilAsserted(() -> assertThat(balanceOf(id).trail).isEqualTo("1 3 4 "));
        assertThat(awaitRebuilt().deadLetters()).isEqualTo(1);

        hooks.reset();
        app.deadLetters().replay(awaitDeadLetterOf("bank.Balances").id());
        App.eventually().untilAsserted(() -> assertThat(balanceOf(id).trail).isEqualTo("1 3 4 2 "));
    }

    @Test
    @Tag("slow")
    void anEventThatKeepsFailingInARebuildHoldsUpOnlyItsOwnAggregate() {
        bank.credit(id, 1, "stuck");
        app.awaitIdle();
        hooks.inProjector = event -> {
            if (event.id().equals(id) && "stuck".equals(event.note())) {
                throw new ExpectedVersionException("uses up no retry");
            }
        };

        projections().rebuild(Balance.class);
        bank.credit(id, 1, "behind");
        String other = walletWith(1);

        App.eventually().until(() -> balanceOf(other).total == 1);
        assertThat(balanceOf(id).trail).isEmpty();
        hooks.reset();
        App.eventually().untilAsserted(() -> assertThat(balanceOf(id).trail).isEqualTo("1 2 "));
    }

    @Test
    @Tag("slow")
    void oldVersionsAreUpcastOnLoadStreamReplayRebuildAndInTheHistory() {
        hooks.inProjector = event -> assertThat(event.note()).isNotEqualTo("an old 20");
        appendCredited(1, 1, "\"sum\": 1, \"rate\": 0.5");
        appendCredited(2, 2, "\"amount\": 20, \"rate\": 1e-3");
        List<Object> today =
                List.of(new Wallet.Credited(id, 1, "an old 1", 0.5), new Wallet.Credited(id, 20, "an old 20", 0.001));

        assertThat(wallets.get(id).balance()).isEqualTo(21);
        assertThat(notes()).containsExactly("an old 1", "an old 20");
        App.eventually()
                .untilAsserted(() -> assertThat(app.bean(Observer.class).about(id))
                        .extracting(Observer.Seen::event)
                        .isEqualTo(today));

        DeadLetter letter = awaitDeadLetterOf("bank.Balances");
        hooks.reset();
        app.deadLetters().replay(letter.id());
        App.eventually().until(() -> balanceOf(id).total == 21);

        projections().rebuild(Balance.class);
        assertThat(awaitRebuilt().deadLetters()).isZero();
        assertThat(balanceOf(id).total).isEqualTo(21);
    }

    static String trailThrough(int version) {
        return IntStream.rangeClosed(1, version).mapToObj(each -> each + " ").collect(Collectors.joining());
    }

    private Projections projections() {
        return app.bean(Projections.class);
    }

    private Projections.Progress awaitRebuilt() {
        return App.eventually()
                .until(() -> projections().progressOf(Balance.class).orElseThrow(), Projections.Progress::isDone);
    }

    private Balance balanceOf(String wallet) {
        return app.repository(Balance.class).findById(wallet).orElseGet(Balance::new);
    }

    private static Balance strayBalance(String wallet) {
        Balance stray = new Balance();
        stray.id = wallet;
        stray.trail = "stray";
        return stray;
    }

    /** Appends what an earlier release would have. */
    private void appendCredited(int typeVersion, long streamVersion, String data) {
        String type = "Bank.Credited.v" + typeVersion;
        String stream = "bank::wallet-" + id;
        byte[] body =
                """
                {"data": {"id": "%s", %s}, "metadata": {"headers": {"id": "%s", "type": "%s", "stream": "%s"},
                 "domain": {"sequence_id": "%d"}, "extensions": {}}}""".formatted(id, data, newId(), type, stream, streamVersion).getBytes(UTF_8);
        Message event = new Message(
                new MessageType(
                        Object.class,
                        MessageType.Kind.EVENT,
                        type,
                        typeVersion,
                        Wallet.class,
                        "bank::wallet",
                        false,
                        false),
                data,
                new MessageReader(JsonMapper.shared()).read(body, "").metadata(),
                0,
                body,
                List.of(Destination.of("bank::wallet")),
                List.of(stream),
                streamVersion);
        app.transactional(() -> app.bean(EngineStorage.class).log().append(List.of(event)));
    }
}
