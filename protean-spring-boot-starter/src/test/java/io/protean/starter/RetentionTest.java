package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.bank.Balance;
import com.example.bank.Balances;
import com.example.bank.Bank;
import com.example.bank.BankApplication;
import com.example.bank.Loan;
import com.example.bank.Wallet;
import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Tally;
import io.protean.CommandOptions;
import io.protean.History;
import io.protean.Projections;
import io.protean.SubscriptionType;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.exception.InvalidOperationException;
import io.protean.internal.delivery.retention.LogSweeps;
import io.protean.internal.model.MessageType;
import io.protean.internal.runtime.EngineStorage;
import io.protean.test.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

/** The application's clock stands still, and is moved past the retention. */
@Servers.Needed
class RetentionTest {

    private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");
    private static final String COMMANDS = "protean.message-log.command-retention=10d";
    private static final String EVENTS = "protean.message-log.event-retention=10d";
    private static final Duration PAST_IT = Duration.ofDays(11);

    @EventHandler(type = SubscriptionType.EVENT_STORE)
    static class Latecomer {
        final List<String> notes = new CopyOnWriteArrayList<>();

        @Handle
        void on(Account.Deposited event) {
            notes.add(event.note());
        }
    }

    @ParameterizedTest
    @CsvSource({
        "STREAM, 10d, 20d",
        "EVENT_STORE, 20d, 10d",
        "EVENT_STORE, 10d, 10d",
        "MEMORY, 10d, 20d",
        "MEMORY, 20d, 10d"
    })
    @Tag("slow")
    void eachKindGoesAtItsOwnAgeAndWhatStaysKeepsItsBytes(Storage storage, String commands, String events) {
        try (App app = ledger(
                storage.fresh(),
                "protean.message-log.command-retention=" + commands,
                "protean.message-log.event-retention=" + events)) {
            String account = app.accounts().openNew();
            // A row with two messages, one with an event alone, and a full one.
            app.deposit(account, List.of("plain", "two events!"));
            app.accounts()
                    .deposit(
                            new Account.Deposit(account, 1, "full"),
                            CommandOptions.defaults().withActor("a \"quoted\" name"));
            List<JsonNode> before = app.logged("");
            assertThat(before).hasSize(8);

            app.bean(TestClock.class).advance(PAST_IT);
            List<JsonNode> kept = before.stream()
                    .filter(message -> (kindOf(message).equals("COMMAND") ? commands : events).equals("20d"))
                    .toList();
            App.eventually().untilAsserted(() -> assertThat(app.logged("")).isEqualTo(kept));
            assertThat(app.bean(History.class)
                            .of(Account.class, account)
                            .page(0, 10)
                            .total())
                    .isEqualTo(kept.size());

            app.deposit(account, List.of("young"));
            app.bean(TestClock.class).advance(Duration.ofDays(10).minusSeconds(1));
            App.eventually()
                    .untilAsserted(() -> assertThat(app.logged("")).hasSize(2).isEqualTo(app.logged("young")));
            app.awaitHandledOnce(account, 4);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "EVENT_STORE"})
    @Tag("slow")
    void eventSourcedAggregatesKeepTheirEventsAndTheirProjectionsCanBeRebuilt(Storage storage) {
        try (App app = start(
                List.of(BankApplication.class),
                storage.fresh(),
                "spring.application.name=bank",
                "spring.flyway.locations=classpath:bank/migration",
                COMMANDS,
                EVENTS)) {
            app.repository(Wallet.class).add(new Wallet("w"));
            app.bean(Bank.class).credit("w", 5, "note");
            app.repository(Loan.class).add(Loan.of("l", new Loan.Requested("l")));
            app.awaitIdle();

            app.bean(TestClock.class).advance(PAST_IT);

            App.eventually()
                    .untilAsserted(() -> assertThat(app.logged(""))
                            .extracting(message ->
                                    message.at("/metadata/headers/type").asString())
                            .containsExactly("Bank.Opened.v1", "Bank.Credited.v3"));
            assertThat(app.repository(Wallet.class).getAtVersion("w", 1).balance())
                    .isEqualTo(5);
            History.Selection history = app.bean(History.class).of(Wallet.class, "w");
            assertThat(history.events().removedThrough()).isEmpty();
            assertThat(history.removedThrough()).contains(START);
            app.bean(Projections.class).rebuild(Balances.class);
            assertThat(app.bean(Projections.class).awaitCaughtUp(Balances.class, Duration.ofSeconds(30)))
                    .isTrue();
            assertThat(app.repository(Balance.class).get("w").total).isEqualTo(5);
        }
    }

    @ParameterizedTest
    @EnumSource(Storage.class)
    @Tag("slow")
    void anEventStaysUntilEverySubscriptionHasHadIt(Storage storage) {
        try (App app = ledger(storage.fresh(), COMMANDS, EVENTS)) {
            app.subscriptions().pause("ledger.Journal");
            String account = app.accountWith(3);

            app.bean(TestClock.class).advance(PAST_IT);
            awaitCommandsGone(app);
            assertThat(app.logged("Deposited")).hasSize(3);

            app.subscriptions().resume("ledger.Journal");
            app.awaitHandledOnce(account, 3);
            App.eventually().until(() -> app.logged("").isEmpty());
        }
    }

    @Test
    void anEventStaysWhileItIsInTheOutboxOfAnyBroker() {
        try (App app = ledger(Storage.EVENT_STORE.fresh(), COMMANDS, EVENTS)) {
            app.deposit(app.accounts().openNew(), List.of("awaited", "delivered"));
            app.sql()
                    .sql(
                            "insert into protean_system.outbox select min(position), false, 'partner', 'ledger::account', 'ledger::account'"
                                    + " from protean_system.message_log where kind = 'EVENT'")
                    .update();

            app.bean(TestClock.class).advance(PAST_IT);

            App.eventually()
                    .untilAsserted(() -> assertThat(app.logged("")).hasSize(1).isEqualTo(app.logged("awaited")));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "EVENT_STORE"})
    @Tag("slow")
    void aRunningRebuildKeepsWhatItHasYetToRead(Storage storage) {
        try (App app = ledger(storage.fresh(), COMMANDS, EVENTS)) {
            String account = app.accountWith(3);
            app.awaitIdle();
            app.subscriptions().pause("ledger.Tallies");
            app.bean(Projections.class).rebuild(Tally.class);
            App.eventually().until(() -> app.isInMemory() || app.count("protean_system.stream_entries") == 0);

            app.bean(TestClock.class).advance(PAST_IT);
            awaitCommandsGone(app);
            app.subscriptions().resume("ledger.Tallies");

            App.eventually().until(() -> app.logged("").isEmpty());
            app.awaitIdle();
            assertThat(app.tallied(account)).isEqualTo(3);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "STREAM"})
    @Tag("slow")
    void aRebuildThatWouldLackEventsIsRefusedWithTheDateUnlessThatIsAccepted(Storage storage) {
        try (App app = ledger(storage.fresh(), EVENTS)) {
            String account = withOldEventsRemoved(app);
            Projections projections = app.bean(Projections.class);

            assertThatThrownBy(() -> projections.rebuild(Tally.class))
                    .isInstanceOf(InvalidOperationException.class)
                    .hasMessageContainingAll(START.toString(), "rebuildFromIncompleteLog", "--accept-incomplete-log");
            assertThat(projections.progressOf(Tally.class)).isEmpty();
            assertThat(app.tallied(account)).isEqualTo(3);

            projections.rebuildFromIncompleteLog(Tally.class);
            app.awaitIdle();
            assertThat(app.tallied(account)).isEqualTo(1);
        }
    }

    @Test
    @Tag("slow")
    void soIsANewSubscription() {
        Map<String, String> servers = Storage.EVENT_STORE.fresh();
        try (App app = ledger(servers, EVENTS)) {
            withOldEventsRemoved(app);
        }
        List<Class<?>> sources = List.of(LedgerApplication.class, Latecomer.class);

        // The first refusal must not leave a subscription behind that the second start takes for an old one.
        for (int starts = 0; starts < 2; starts++) {
            assertThatThrownBy(() -> start(sources, servers))
                    .rootCause()
                    .hasMessageContainingAll("ledger.Latecomer", START.toString(), "accept-incomplete-log=true");
        }
        try (App app =
                start(sources, servers, "protean.server.subscriptions[ledger.Latecomer].accept-incomplete-log=true")) {
            app.awaitIdle();
            assertThat(app.bean(Latecomer.class).notes).containsExactly("young");
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "EVENT_STORE"})
    @Tag("slow")
    void theHistoryTellsWhatIsGone(Storage storage) {
        try (App app = ledger(storage.fresh(), EVENTS)) {
            History history = app.bean(History.class);
            assertThat(history.of(Account.class, "any").removedThrough()).isEmpty();
            String account = withOldEventsRemoved(app);
            Account young = new Account("young", null);
            young.deposit(1, null);
            app.repository(Account.class).add(young);

            assertThat(history.of(Account.class, account).removedThrough()).contains(START);
            assertThat(history.of(Account.class, account).commands().removedThrough())
                    .isEmpty();
            assertThat(history.of(Account.class, "young").removedThrough()).isEmpty();
            assertThat(history.correlatedWith("any").removedThrough()).contains(START);
        }
    }

    @Test
    void aLongLogIsSweptPastRowsFromTheFutureAndAnotherDomainsAreLeft() {
        try (App app = ledger(Storage.EVENT_STORE.fresh(), COMMANDS)) {
            app.sql().sql("""
                    insert into protean_system.message_log (id, created_at, delivered, kind, type, body)
                    select gen_random_uuid(), case when n <= 1500 then '2099-01-01' else '2030-01-01' end::timestamptz, false, 'COMMAND',
                           case when n % 10 = 0 then 'Other.Old.v1' else 'Ledger.Old.v1' end, '{}'
                    from generate_series(1, 5000) n
                    """).update();
            app.sql()
                    .sql(
                            "insert into protean_system.further_streams select position, 'ledger::account-1' from protean_system.message_log")
                    .update();

            app.bean(TestClock.class).advance(PAST_IT);
            App.eventually().until(() -> app.count("protean_system.message_log") == 1500 + 350);
            assertThat(app.count("protean_system.further_streams")).isEqualTo(1500 + 350);

            app.bean(TestClock.class).advance(Duration.ofDays(36_500));
            App.eventually().until(() -> app.count("protean_system.message_log") == 500);
            assertThat(app.count("protean_system.message_log where type = 'Other.Old.v1'"))
                    .isEqualTo(500);
            App.eventually().until(() -> app.count("protean_system.log_sweeps where settled = 10000") == 1);
        }
    }

    @Test
    void aSweepIsLeftToTheReplicaThatHasBegunIt() {
        try (App app = ledger(Storage.EVENT_STORE.fresh())) {
            app.sql()
                    .sql(
                            "insert into protean_system.message_log (id, created_at, delivered, kind, type, body)"
                                    + " select gen_random_uuid(), '2020-01-01', false, 'COMMAND', 'Ledger.Old.v1', '{}' from generate_series(1, 25)")
                    .update();
            LogSweeps sweeps = app.bean(EngineStorage.class).logSweeps();
            LogSweeps.Sweep sweep =
                    new LogSweeps.Sweep(MessageType.Kind.COMMAND, START, START, null, Set.of(), Duration.ZERO);

            assertThat(sweeps.advance(sweep, "one", 10)).isEqualTo(new LogSweeps.Swept(10, true));
            assertThat(sweeps.advance(sweep, "other", 10)).isEqualTo(new LogSweeps.Swept(0, false));
            app.sql().sql("update protean_system.log_sweeps set due_at = now()").update();
            assertThat(sweeps.advance(sweep, "other", 10))
                    .as("once the first has gone silent")
                    .isEqualTo(new LogSweeps.Swept(10, true));
        }
    }

    @ParameterizedTest
    @CsvSource({
        "command-retention=30, with no unit",
        "event-retention=0s, leave it out",
        "event-retention=-1d, leave it out",
        "event-retention=99999999d, 36500d"
    })
    void aRetentionThatNobodyMeansIsRefused(String setting, String remedy) {
        assertThatThrownBy(() -> App.start(Map.of(), "protean.message-log." + setting))
                .hasMessageContainingAll("protean.message-log", remedy);
    }

    /** Leaves an account with three deposits, of which the log has the last. */
    private static String withOldEventsRemoved(App app) {
        String account = app.accountWith(2);
        app.bean(TestClock.class).advance(PAST_IT);
        app.deposit(account, List.of("young"));
        app.awaitIdle();
        App.eventually().until(() -> app.logged("Deposited").size() == 1);
        return account;
    }

    /** Events are swept first, so by then they have had their turn. */
    private static void awaitCommandsGone(App app) {
        App.eventually().until(() -> app.logged("\"COMMAND\"").isEmpty());
        app.accounts().openNew();
        app.bean(TestClock.class).advance(PAST_IT);
        App.eventually().until(() -> app.logged("\"COMMAND\"").isEmpty());
    }

    private static String kindOf(JsonNode message) {
        return message.at("/metadata/domain/kind").asString();
    }

    private static App ledger(Map<String, String> servers, String... settings) {
        return start(List.of(LedgerApplication.class), servers, settings);
    }

    private static App start(List<Class<?>> sources, Map<String, String> servers, String... settings) {
        Map<String, String> properties = new HashMap<>(servers);
        properties.put("start", START.toString());
        properties.put("protean.outbox.cleanup-interval", "20ms");
        return App.start(
                Stream.concat(sources.stream(), Stream.of(ApplicationClockTest.StandingClock.class))
                        .toList(),
                properties,
                settings);
    }
}
