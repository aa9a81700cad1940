package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.bank.Hooks;
import com.example.bank.Wallet;
import com.example.ledger.Account;
import io.protean.exception.CommitFailedException;
import io.protean.exception.ExpectedVersionException;
import jakarta.persistence.EntityManager;
import jakarta.persistence.EntityManagerFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.engine.spi.TransactionCompletionCallbacks;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.orm.jpa.EntityManagerHolder;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The append travels with the commit, and transactions that only append share both. */
@Servers.Needed
@Tag("slow")
class AppendWithCommitTest {

    private static final String API_ONLY = "protean.server.enabled=false";

    /** Makes each commit slow enough for others to gather behind it. */
    private static final String SLOW_LOG = """
        create function meddle() returns trigger language plpgsql as $$
        begin
            perform pg_sleep(0.001);
            if new.stream like '%refused%' then raise exception 'not this one'; end if;
            if new.stream like '%torn%' then perform pg_terminate_backend(pg_backend_pid()); end if;
            return new;
        end $$;
        create trigger meddle before insert on protean_system.message_log for each row execute function meddle()
        """;

    private final Map<String, String> servers = Servers.fresh();

    @Test
    void aStateStoredCommandTakesThreeRoundTrips() {
        try (App app = App.start(servers, API_ONLY, CountingSockets.SETTING)) {
            String account = app.accounts().openNew();

            assertThat(CountingSockets.roundTripsOf(() -> app.deposit(account, 1)))
                    .isEqualTo(3);
            assertThat(app.count("protean_system.outbox")).isEqualTo(5);
        }
    }

    @Test
    void anEventSourcedCommandTakesOne() {
        try (App app = BankContract.startBank(servers, API_ONLY, CountingSockets.SETTING)) {
            app.repository(Wallet.class).add(new Wallet("w"));

            assertThat(CountingSockets.roundTripsOf(() -> credit(app, "w"))).isOne();
            assertThat(CountingSockets.roundTripsOf(() -> IntStream.range(0, 10).forEach(turn -> credit(app, "w"))))
                    .as("a snapshot goes along")
                    .isEqualTo(10);
            assertThat(app.count("protean_system.snapshots where version > 44")).isOne();
            assertThat(app.repository(Wallet.class).get("w").balance()).isEqualTo(55);
        }
    }

    @Test
    void transactionsThatShareACommitEachHaveTheirOwnOutcome() {
        try (App app = BankContract.startBank(servers, API_ONLY)) {
            app.repository(Wallet.class).add(new Wallet("taken"));
            app.sql().sql(SLOW_LOG).update();

            Threads.inParallel(8, thread -> {
                for (int turn = 0; turn < 40; turn++) {
                    String id = thread == 0 && turn % 8 == 0
                            ? "taken"
                            : thread == 1 && turn % 8 == 4 ? "refused" : thread + "-" + turn;
                    Throwable failure =
                            catchThrowable(() -> app.repository(Wallet.class).add(new Wallet(id)));
                    switch (id) {
                        case "taken" -> assertThat(failure).isInstanceOf(ExpectedVersionException.class);
                        case "refused" -> assertThat(failure).isInstanceOf(CommitFailedException.class);
                        default -> assertThat(failure).isNull();
                    }
                }
            });

            assertThat(app.count("protean_system.messages")).isEqualTo(311);
            assertThat(app.count("protean_system.outbox o join protean_system.messages m on m.position = o.message"))
                    .isEqualTo(311);
            assertThat(app.count("(select distinct xmin::text from protean_system.message_log) commits"))
                    .isLessThan(311);
        }
    }

    /** Its deadline would not hold on another transaction's connection. */
    @Test
    void aTransactionWithATimeoutSharesNoCommit() {
        try (App app = BankContract.startBank(servers, API_ONLY, "spring.transaction.default-timeout=1m")) {
            app.sql().sql(SLOW_LOG).update();

            Threads.inParallel(
                    8,
                    thread -> IntStream.range(0, 20)
                            .forEach(turn -> app.repository(Wallet.class).add(new Wallet(thread + "-" + turn))));

            assertThat(app.count("(select distinct xmin::text from protean_system.message_log) commits"))
                    .isEqualTo(160);
        }
    }

    @Test
    void nobodyWhoseSharedCommitLostItsConnectionIsToldOfASuccess() {
        try (App app = BankContract.startBank(servers, API_ONLY)) {
            app.sql().sql(SLOW_LOG).update();
            Set<String> accepted = ConcurrentHashMap.newKeySet();

            Threads.inParallel(8, thread -> {
                for (int turn = 0; turn < 30; turn++) {
                    String id = (thread == 0 && turn % 3 == 0 ? "torn" : "") + thread + "-" + turn;
                    Throwable failure =
                            catchThrowable(() -> app.repository(Wallet.class).add(new Wallet(id)));
                    if (failure == null) {
                        accepted.add("bank::wallet-" + id);
                    } else {
                        assertThat(failure).isInstanceOf(CommitFailedException.class);
                    }
                }
            });

            assertThat(app.sql()
                            .sql("select stream from protean_system.messages")
                            .query(String.class)
                            .list())
                    .containsExactlyInAnyOrderElementsOf(accepted)
                    .isNotEmpty();
        }
    }

    @Test
    void aDriverThatFetchesInPortionsDoesNotTurnACommitIntoAFailure() {
        try (App app = BankContract.startBank(
                servers, API_ONLY, "spring.datasource.hikari.data-source-properties.defaultRowFetchSize=1")) {
            app.repository(Wallet.class).add(new Wallet("w").credit(1, null).credit(1, null));

            assertThat(credit(app, "w")).isEqualTo(3);
        }
    }

    @Test
    void aCheckOfHibernatesOwnAtTheVeryEndStillStopsTheCommit() {
        try (App app = App.start(servers, API_ONLY)) {
            String account = app.accounts().openNew();
            app.script().inCommand = command -> app.bean(EntityManager.class)
                    .unwrap(SessionImplementor.class)
                    .getTransactionCompletionCallbacks()
                    .registerCallback((TransactionCompletionCallbacks.BeforeCompletionCallback) session -> {
                        throw new IllegalStateException("Vetoed");
                    });

            assertThatThrownBy(() -> app.deposit(account, 1)).hasStackTraceContaining("Vetoed");

            assertThat(app.count("account where balance = 0")).isOne();
            assertThat(app.events(account)).isEmpty();
        }
    }

    /** As under open-in-view, the session outlives the transaction, whose end Hibernate does not report. */
    @Test
    void theAppendOfATransactionWhoseRollbackFailedIsNotSentWithTheSessionsNext() {
        try (App app = App.start(servers, API_ONLY)) {
            String account = app.accounts().openNew();
            String other = app.accounts().openNew();
            EntityManagerFactory factory = app.bean(EntityManagerFactory.class);
            try (EntityManager inView = factory.createEntityManager()) {
                TransactionSynchronizationManager.bindResource(factory, new EntityManagerHolder(inView));
                SessionImplementor session = inView.unwrap(SessionImplementor.class);
                inView.find(Account.class, other);
                app.script().inCommand = command -> session.getTransactionCompletionCallbacks()
                        .registerCallback((TransactionCompletionCallbacks.BeforeCompletionCallback)
                                ending -> ending.doWork(connection -> connection
                                        .createStatement()
                                        .execute("select pg_terminate_backend(pg_backend_pid())")));
                assertThatThrownBy(() -> app.deposit(account, 1)).isInstanceOf(CommitFailedException.class);
                app.script().reset();
                session.getJdbcCoordinator().getLogicalConnection().manualDisconnect();

                app.transactional(() -> app.count("account"));
            } finally {
                TransactionSynchronizationManager.unbindResource(factory);
            }

            assertThat(app.events(account)).isEmpty();
        }
    }

    @Test
    void springsListenersHearOfAConflictAsARollback() {
        try (App app = BankContract.startBank(servers, API_ONLY)) {
            app.repository(Wallet.class).add(new Wallet("w"));
            AtomicBoolean raced = new AtomicBoolean();
            List<Integer> outcomes = new ArrayList<>();
            app.bean(Hooks.class).inCommand = (command, metadata) -> {
                TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
                    @Override
                    public void afterCompletion(int status) {
                        outcomes.add(status);
                    }
                });
                if (!raced.getAndSet(true)) {
                    Threads.elsewhere(() -> credit(app, "w"));
                }
            };

            assertThat(credit(app, "w")).isEqualTo(2);

            assertThat(outcomes)
                    .containsExactly(
                            TransactionSynchronization.STATUS_COMMITTED,
                            TransactionSynchronization.STATUS_ROLLED_BACK,
                            TransactionSynchronization.STATUS_COMMITTED);
        }
    }

    private static long credit(App app, String wallet) {
        return app.domain().<Long>process(new Wallet.Credit(wallet, 1, null, null));
    }
}
