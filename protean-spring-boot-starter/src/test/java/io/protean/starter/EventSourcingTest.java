package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.bank.Loan;
import com.example.bank.Wallet;
import io.protean.Q;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.ValidationException;
import io.protean.internal.persistence.eventsourcing.EventStreams;
import io.protean.internal.runtime.EngineStorage;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(
        value = BankContract.Setup.class,
        names = {"MEMORY", "EVENT_STORE"})
class EventSourcingTest extends BankContract {
    @Test
    void eachEventIsAppliedAtOnceAndMovesTheVersion() {
        Wallet wallet = wallets.get(id).credit(2, null).credit(3, null);
        assertThat(wallet.balance()).isEqualTo(5);
        assertThat(wallet.getVersion()).isZero();

        wallets.add(wallet);
        wallets.add(wallet.credit(4, null));

        assertThat(wallet.getVersion()).isEqualTo(3);
        assertThat(wallets.get(id))
                .extracting(Wallet::balance, Wallet::getVersion)
                .containsExactly(9L, 3L);
        assertThat(app.events(id)).containsExactly("Opened 0", "Credited 1", "Credited 2", "Credited 3");
    }

    @Test
    @Tag("slow")
    void aTransactionHasOneInstanceAndStoresItWithoutAdd() {
        app.transactional(() -> {
            wallets.get(id).credit(1, null);
            assertThat(bank.credit(id, 2, null)).isEqualTo(3);
            assertThat(wallets.get(id).credit(4, null).balance()).isEqualTo(7);
        });

        assertThat(app.events(id)).containsExactly("Opened 0", "Credited 1", "Credited 2", "Credited 3");
    }

    @Test
    void aConflictOnOneStreamAppendsToNoneAndStoresNoState() {
        String other = walletWith(0);

        assertThatThrownBy(() -> app.transactional(() -> {
                    wallets.get(other).credit(1, null);
                    loans.add(Loan.of(id));
                    wallets.get(id).credit(1, "loser");
                    Threads.elsewhere(() -> bank.credit(id, 5, "winner"));
                }))
                .isInstanceOf(ExpectedVersionException.class)
                .hasMessageContaining("Wallet " + id + " was changed");

        assertThat(notes()).containsExactly("winner");
        assertThat(wallets.get(other).getVersion()).isZero();
        assertThat(loans.findById(id)).isEmpty();
    }

    @Test
    void theLoserOfARaceRunsAgainOnFreshState() {
        Runnable bothHaveLoaded = Threads.meeting(2);
        hooks.inCommand = (command, metadata) -> bothHaveLoaded.run();
        Set<Long> balances = ConcurrentHashMap.newKeySet();

        Threads.inParallel(2, thread -> balances.add(bank.credit(id, 1, null)));

        assertThat(balances).containsExactlyInAnyOrder(1L, 2L);
    }

    @Test
    void aStaleCopyAndATakenIdAreRefused() {
        Wallet stale = wallets.get(id);
        bank.credit(id, 1, "first");

        assertThatThrownBy(() -> wallets.add(stale.credit(1, "stale"))).isInstanceOf(ExpectedVersionException.class);
        assertThatThrownBy(() -> wallets.add(new Wallet(id).credit(1, "a").credit(1, "b")))
                .isInstanceOf(ExpectedVersionException.class)
                .hasMessageContaining("already exists");
        assertThat(notes()).containsExactly("first");
    }

    @Test
    void twoInstancesInOneTransactionLoseNoEvent() {
        Wallet copy = wallets.get(id);

        assertThatThrownBy(() -> app.transactional(() -> {
                    Wallet held = wallets.get(id);
                    wallets.add(copy.credit(1, null));
                    held.credit(2, null);
                }))
                .isInstanceOf(ExpectedVersionException.class);
        assertThat(notes()).isEmpty();
    }

    @Test
    void afterARollbackTheSameInstanceCanBeAddedAgain() {

        Wallet untouched = wallets.get(id).credit(1, "once");
        assertThatThrownBy(() -> app.transactional(() -> {
                    wallets.add(untouched);
                    bank.credit(walletWith(0), 1, null);
                    throw new IllegalStateException("later");
                }))
                .hasMessage("later");
        wallets.add(untouched);

        assertThat(app.events(id)).containsExactly("Opened 0", "Credited 1");
    }

    @Test
    void constraintsAndInvariantsHold() {
        assertThatThrownBy(() -> app.transactional(() -> wallets.get(id).credit(-1, null)))
                .isInstanceOf(ValidationException.class)
                .hasMessageContaining("balance");

        app.transactional(() -> wallets.get(id).freeze());

        assertThatThrownBy(() -> bank.credit(id, 1, null)).hasMessage("The wallet is frozen");
        assertThat(app.events(id)).containsExactly("Opened 0", "Frozen 1");
    }

    @Test
    void aLongStreamIsReadInPagesAndThenFromItsSnapshot() {
        String wallet = walletWith(1201);
        EventStreams streams = app.bean(EngineStorage.class).eventStreams();

        assertThat(streams.read("bank::wallet-" + wallet, -1, Long.MAX_VALUE, null)
                        .events())
                .hasSize(500);
        assertThat(replayedBy(() -> wallets.get(wallet))).isEqualTo(1201);
        bank.credit(wallet, 7, null);

        assertThat(replayedBy(() -> wallets.get(wallet))).isEqualTo(1);
        assertThat(wallets.get(wallet).creditsByAmount()).isEqualTo(Map.of(1L, 1201, 7L, 1));
        assertThat(replayedBy(() -> wallets.getAtVersion(wallet, 1202))).isEqualTo(1);
        assertThat(wallets.getAtVersion(wallet, 500).balance()).isEqualTo(500);
    }

    @Test
    void commandsAloneKeepTheReplayShortAndTheStateThatOfAFullOne() {
        Random random = new Random(4);
        for (int version = 1; version <= 45; version++) {
            assertThat(replayedBy(() -> bank.credit(id, 1 + random.nextInt(5), null)))
                    .isLessThanOrEqualTo(12);
        }

        assertThat(wallets.get(id))
                .usingRecursiveComparison()
                .ignoringFields("historic")
                .isEqualTo(wallets.getAsOf(id, Instant.MAX));
    }

    @Test
    void eventsOfAMegabyteComeBackUnchanged() {
        String noise = new Random(1)
                .ints(1 << 20, 'a', 'z')
                .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                .toString();
        Wallet wallet = wallets.get(id);
        IntStream.range(0, 6).forEach(credit -> wallet.credit(1, noise));
        wallets.add(wallet);

        assertThat(wallets.get(id).balance()).isEqualTo(6);
        assertThat(notes()).hasSize(6).allMatch(noise::equals);
    }

    @Test
    void anEarlierStateIsReadByVersionOrTimeAndCannotBeChanged() {
        bank.credit(id, 1, null);
        bank.credit(id, 2, null);
        List<Instant> times = history().of(Wallet.class, id).events().stream()
                .map(entry -> entry.metadata().time())
                .toList();

        assertThat(wallets.getAtVersion(id, 1).balance()).isEqualTo(1);
        assertThat(wallets.getAsOf(id, times.get(2)).balance()).isEqualTo(3);
        assertThat(wallets.getAsOf(id, times.get(2).minusNanos(1)).getVersion()).isEqualTo(1);
        assertThatThrownBy(() -> wallets.getAsOf(id, times.get(0).minusNanos(1)))
                .isInstanceOf(ObjectNotFoundException.class);
        assertThatThrownBy(() -> wallets.getAtVersion(id, 3)).hasMessageEndingWith("does not exist at version 3");
        assertThatThrownBy(() -> wallets.getAtVersion(id, -1)).isInstanceOf(ObjectNotFoundException.class);
        assertThatThrownBy(() -> wallets.getAtVersion(id, 2).credit(1, null)).hasMessageContaining("earlier state");
        assertThatThrownBy(() -> wallets.add(wallets.getAtVersion(id, 2))).hasMessageContaining("earlier state");
    }

    @Test
    void whatOnlyTheOtherKindOfAggregateCanDoIsRefusedWithTheRemedy() {
        assertThatThrownBy(() -> wallets.find(Q.all())).hasMessageContaining("Query a projection");
        assertThatThrownBy(() -> wallets.remove(wallets.get(id))).hasMessageContaining("Raise an event that closes it");
        assertThatThrownBy(() -> loans.getAtVersion(id, 0)).hasMessageContaining("EventSourcedAggregate");
        assertThatThrownBy(() -> wallets.add(new Wallet("x".repeat(801)))).isInstanceOf(InvalidDataException.class);
    }

    private static long replayedBy(Runnable work) {
        long before = Wallet.APPLIED.get();
        work.run();
        return Wallet.APPLIED.get() - before;
    }
}
