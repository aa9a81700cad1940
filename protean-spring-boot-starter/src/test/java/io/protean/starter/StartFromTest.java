package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Tally;
import io.protean.Projections;
import io.protean.StartFrom;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.Lifecycle;
import org.springframework.jdbc.core.simple.JdbcClient;

@Servers.Needed
class StartFromTest {

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @EventHandler
    static class Latecomer {
        final List<String> notes = new CopyOnWriteArrayList<>();

        @Handle
        void on(Account.Deposited event) {
            notes.add(event.note());
        }
    }

    /** The second projector of a blue/green change. */
    @Projector
    @Subscription(startFrom = StartFrom.BEGINNING)
    record GreenTallies(JdbcClient sql) {
        @Handle
        void on(Account.Deposited event) {
            sql.sql(
                            "insert into green_tally as t values (?, 1) on conflict (account) do update set deposits = t.deposits + 1")
                    .param(event.id())
                    .update();
        }
    }

    @ParameterizedTest
    @CsvSource({
        "STREAM, beginning, inline handled waiting unnumbered new",
        "EVENT_STORE, beginning, inline handled waiting unnumbered new",
        "STREAM, now, new",
        "EVENT_STORE, now, new",
        "STREAM, '', waiting unnumbered new",
        "EVENT_STORE, '', handled waiting unnumbered new"
    })
    void aNewSubscriptionStartsWhereItIsToldTo(Storage storage, String start, String expected) {
        Map<String, String> servers = storage.fresh();
        String account;
        try (App inline = App.start(servers, "protean.event-processing=sync")) {
            account = inline.accounts().openNew();
            inline.deposit(account, List.of("inline"));
        }
        try (App before = App.start(
                servers, "protean.server.stream-subscription.start-from=now", "protean.outbox.cleanup-interval=20ms")) {
            before.deposit(account, List.of("handled"));
            App.eventually().until(() -> before.count("protean_system.streams where pruned = 1") == 1);
            before.subscriptions().pause("ledger.Journal");
            before.deposit(account, List.of("waiting"));
            App.eventually().until(() -> before.count("protean_system.outbox") == 0);
            before.context().getBean("proteanRelayLifecycle", Lifecycle.class).stop();
            before.deposit(account, List.of("unnumbered"));
        }

        try (App app = App.start(
                List.of(LedgerApplication.class, Latecomer.class),
                servers,
                "protean.server.subscriptions.Latecomer.start-from=" + start)) {
            app.subscriptions().resume("ledger.Journal");
            app.deposit(account, List.of("new"));
            app.awaitIdle();

            assertThat(String.join(" ", app.bean(Latecomer.class).notes)).isEqualTo(expected);
            assertThat(app.journal(account)).as("the others miss nothing").hasSize(5);
        }
    }

    @Test
    void aSubscriptionThatExistsIsNotMoved() {
        Map<String, String> servers = Storage.STREAM.fresh();
        String account;
        try (App writer = App.start(servers, "protean.server.enabled=false")) {
            account = writer.accountWith(2);
        }
        for (String start : List.of("now", "beginning")) {
            try (App app = App.start(servers, "protean.server.start-from=" + start)) {
                app.awaitIdle();
                app.awaitHandledOnce(account, 2);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({
        "subscriptions.commands.start-from=now, takes none",
        "broker-subscription.start-from=now, oldest entry",
        "start-from=latest, 'beginning, now'"
    })
    void aStartThatCannotBeHadIsRefused(String setting, String reason) {
        assertThatThrownBy(() -> App.start(Map.of(), "protean.server." + setting))
                .hasMessageContainingAll("start-from", reason);
    }

    /** It follows the manual's recipe. Every row that a client has been shown must stay, with its whole count. */
    @ParameterizedTest
    @EnumSource(names = {"STREAM", "EVENT_STORE"})
    void aReaderMissesNoRowWhileASecondProjectorTakesOverUnderLoad(Storage storage) {
        Map<String, String> servers = storage.fresh();
        Servers.sql(servers)
                .sql("create table green_tally (account text primary key, deposits bigint)")
                .update();
        servers.put("spring.flyway.baseline-on-migrate", "true");
        servers.put("spring.flyway.baseline-version", "0");
        List<String> shown = new CopyOnWriteArrayList<>();
        AtomicBoolean switched = new AtomicBoolean();
        AtomicBoolean running = new AtomicBoolean(true);
        AtomicInteger greenReads = new AtomicInteger();
        ExecutorService threads = Executors.newFixedThreadPool(2);
        try (App blue = App.start(servers)) {
            List<String> old =
                    Stream.generate(blue.accounts()::openNew).limit(20).toList();
            old.forEach(account -> blue.depositAtOnce(account, Collections.nCopies(50, "old")));
            blue.awaitIdle();
            shown.addAll(old);
            CompletableFuture<?> writer = CompletableFuture.runAsync(
                    () -> {
                        for (int sent = 0; running.get() && sent < 5000; sent++) {
                            shown.add(blue.bean(Projections.class)
                                    .await(Tally.class, PATIENCE, () -> blue.accountWith(1))
                                    .result());
                        }
                    },
                    threads);
            CompletableFuture<?> reader = CompletableFuture.runAsync(
                    () -> {
                        for (int turn = 0; running.get() && turn < 5_000_000; turn++) {
                            boolean ofOld = turn % 2 == 0;
                            String account = ofOld ? old.get(turn / 2 % old.size()) : shown.get(shown.size() - 1);
                            Optional<Long> green = switched.get() ? greenTallyOf(blue, account) : Optional.empty();
                            green.ifPresent(found -> greenReads.incrementAndGet());
                            assertThat(green.orElseGet(() -> blue.tallied(account)))
                                    .isEqualTo(old.contains(account) ? 50 : 1);
                        }
                    },
                    threads);

            try (App both = App.start(List.of(LedgerApplication.class, GreenTallies.class), servers)) {
                Projections projections = both.bean(Projections.class);
                assertThat(projections.awaitCaughtUp(GreenTallies.class, PATIENCE))
                        .isTrue();
                switched.set(true);
                assertThat(old)
                        .allSatisfy(account ->
                                assertThat(greenTallyOf(both, account)).contains(50L));
                assertThat(projections
                                .progressOf(GreenTallies.class)
                                .orElseThrow()
                                .isDone())
                        .isTrue();
                int before = shown.size();
                App.eventually().until(() -> reader.isDone() || (greenReads.get() > 200 && shown.size() > before + 10));
                running.set(false);
                CompletableFuture.allOf(writer, reader).join();

                assertThat(projections.awaitCaughtUp(GreenTallies.class, PATIENCE))
                        .isTrue();
                assertThat(both.count("green_tally where deposits in (1, 50)")).isEqualTo(shown.size());
            }
        } finally {
            running.set(false);
            threads.shutdown();
        }
    }

    @ParameterizedTest
    @EnumSource(Storage.class)
    void aProjectorHasNotCaughtUpWhileAnEventWaitsOrIsADeadLetter(Storage storage) {
        try (App app = App.start(storage.fresh(), "protean.server.subscriptions.Tallies.max-retries=0")) {
            Projections projections = app.bean(Projections.class);
            app.subscriptions().pause("ledger.Tallies");
            String account = app.accountWith(1);
            assertThat(projections.awaitCaughtUp(Tally.class, Duration.ofMillis(300)))
                    .isFalse();

            app.script().inProjector = (event, metadata) -> {
                throw new IllegalStateException("Not yet");
            };
            app.subscriptions().resume("ledger.Tallies");
            assertThat(projections.awaitCaughtUp(Tally.class, Duration.ofHours(1)))
                    .isFalse();

            app.script().reset();
            app.deadLetters().replay(app.awaitDeadLetters(1).get(0).id());
            assertThat(projections.awaitCaughtUp(Tally.class, PATIENCE)).isTrue();
            assertThat(app.tallied(account)).isEqualTo(1);
        }
    }

    private static Optional<Long> greenTallyOf(App app, String account) {
        return app.sql()
                .sql("select deposits from green_tally where account = ?")
                .param(account)
                .query(Long.class)
                .optional();
    }
}
