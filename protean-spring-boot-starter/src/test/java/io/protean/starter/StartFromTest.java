package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Tally;
import io.protean.Projections;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.Lifecycle;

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

    @ParameterizedTest
    @CsvSource({
        "STREAM, beginning, inline handled waiting unnumbered new",
        "EVENT_STORE, beginning, inline handled waiting unnumbered new",
        "STREAM, now, new",
        "EVENT_STORE, now, new",
        "STREAM, '', waiting unnumbered new",
        "EVENT_STORE, '', handled waiting unnumbered new"
    })
    @Tag("slow")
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

    @ParameterizedTest
    @EnumSource(Storage.class)
    @Tag("slow")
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
}
