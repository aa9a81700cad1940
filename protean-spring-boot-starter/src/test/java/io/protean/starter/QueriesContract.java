package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.ledger.Account;
import com.example.ledger.Statements;
import com.example.ledger.Tally;
import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.exception.CommitFailedException;
import io.protean.exception.ConfigurationException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.ValidationException;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What a query can and cannot do on every provider. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class QueriesContract {

    App app;
    DomainRepository<Account> accounts;
    DomainRepository<Tally> tallies;
    String id;
    String tally;

    abstract Map<String, String> servers();

    @BeforeAll
    void startApplication() {
        app = App.start(servers());
        accounts = app.repository(Account.class);
        tallies = app.repository(Tally.class);
    }

    @AfterAll
    void stopApplication() {
        app.close();
    }

    @BeforeEach
    void openAccount() {
        app.script().reset();
        id = app.accountWith(2);
        tally = UUID.randomUUID().toString();
        tallies.add(Tally.of(tally));
    }

    long balance(String account) {
        return app.domain().<Long>dispatch(new Statements.BalanceOf(account));
    }

    @Test
    void aQueryReturnsItsHandlersAnswerAndIsNotLogged() {
        int logged = app.logged(id).size();

        assertThat(balance(id)).isEqualTo(2);
        assertThat(app.logged(id)).hasSize(logged);
    }

    @Test
    void aQueryIsCheckedBeforeItsHandlerRuns() {
        assertThatExceptionOfType(ValidationException.class)
                .isThrownBy(() -> balance(" "))
                .satisfies(refusal -> assertThat(refusal.getErrors()).containsOnlyKeys("account"));
    }

    @Test
    void whatHasNoQueryHandlerIsRefusedWithTheRemedy() {
        assertThatThrownBy(() -> app.domain().dispatch(new Statements.Unanswered()))
                .isInstanceOf(ConfigurationException.class)
                .hasMessageContainingAll("Unanswered has no handler", "@QueryHandler");
        assertThatThrownBy(() -> app.domain().dispatch(new Account.Deposit(id, 1, null)))
                .isInstanceOf(ConfigurationException.class)
                .hasMessageContainingAll("Deposit is no @DomainQuery", "process");
    }

    @Test
    void aQueryInsideAUnitOfWorkSeesItsChangesAndLetsItGoOn() {
        app.transactional(() -> {
            accounts.get(id).deposit(5, null);
            assertThat(balance(id)).isEqualTo(7);
            assertThatThrownBy(() -> balance("nobody")).isInstanceOf(ObjectNotFoundException.class);
            accounts.get(id).deposit(1, null);
        });

        assertThat(balance(id)).isEqualTo(8);
        assertThat(app.events(id)).endsWith("Deposited 3.1", "Deposited 3.2");
    }

    Stream<Named<Runnable>> requestedWrites() {
        return Stream.of(
                Named.of("a command", () -> app.accounts().deposit(id, 1)),
                Named.of("add", () -> tallies.add(Tally.of("new-" + tally))),
                Named.of("remove", () -> tallies.remove(tallies.get(tally))));
    }

    Stream<Named<Runnable>> changesInPlace() {
        return Stream.of(
                Named.of("an aggregate", () -> accounts.get(id).deposit(1, null)),
                Named.of("an event alone", () -> accounts.get(id).deposit(0, null)),
                Named.of("a projection", () -> tallies.get(tally).total++),
                Named.of("a projection, and then a search", () -> {
                    tallies.get(tally).total++;
                    tallies.exists(Q.all());
                }));
    }

    @ParameterizedTest
    @MethodSource("requestedWrites")
    void aQueryOnItsOwnRefusesAWrite(Runnable write) {
        app.script().inQuery = write;

        assertThatThrownBy(() -> balance(id)).hasMessageContainingAll("read-only", "query");
        assertNothingChanged();
    }

    @ParameterizedTest
    @MethodSource("changesInPlace")
    void aQueryOnItsOwnChangesOnlyItsCopies(Runnable change) {
        app.script().inQuery = change;

        balance(id);

        assertNothingChanged();
    }

    @ParameterizedTest
    @MethodSource({"requestedWrites", "changesInPlace"})
    void aQueryThatChangesAUnitOfWorkFailsItEvenIfTheFailureIsCaught(Runnable change) {
        app.script().inQuery = change;
        AtomicReference<Throwable> refusal = new AtomicReference<>();

        assertThatThrownBy(() -> app.domain().inUnitOfWork(() -> {
                    refusal.set(catchThrowable(() -> balance(id)));
                    return id;
                }))
                .isInstanceOf(CommitFailedException.class);

        assertThat(refusal.get()).hasMessageContaining("A query is read-only");
        assertNothingChanged();
    }

    void assertNothingChanged() {
        assertThat(accounts.get(id).balance()).isEqualTo(2);
        assertThat(app.events(id)).hasSize(2);
        assertThat(tallies.get(tally).total).isZero();
        assertThat(tallies.findById("new-" + tally)).isEmpty();
    }
}
