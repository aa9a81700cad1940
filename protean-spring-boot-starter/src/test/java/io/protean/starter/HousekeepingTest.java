package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Ticket;
import io.protean.Subscriptions;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.exception.InvalidOperationException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

@Servers.Needed
@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class HousekeepingTest {

    private static final String OFTEN = "protean.outbox.cleanup-interval=50ms";

    private final Map<String, String> servers = Servers.fresh();

    @AutoClose
    private final Redis redis = new Redis(Servers.shared().redis);

    @EventHandler(name = "auditors")
    static class Auditor {
        final List<String> seen = new CopyOnWriteArrayList<>();

        @Handle
        void on(Account.Deposited event) {
            seen.add(event.id());
        }
    }

    @Test
    void tablesLevelOffUnderTrafficWhileAFewUndeliveredMessagesSurvive() {
        try (App app = App.start(
                servers,
                OFTEN,
                "protean.outbox.retention=100ms",
                "protean.server.stream-subscription.retry-delay=1h")) {
            app.script().inEventHandler =
                    (event, metadata) -> assertThat(event.note()).isNull();
            app.depositAtOnce(app.accounts().openNew(), List.of("stuck", "behind it"));

            for (int round = 0; round < 3; round++) {
                app.repository(Ticket.class).add(Ticket.open());
                app.awaitHandledOnce(app.accountWith(50), 50);
                App.eventually().untilAsserted(() -> {
                    assertThat(List.of("outbox", "stream_entries", "inbox"))
                            .extracting(table -> app.count("protean_system." + table))
                            .containsOnly(0L);
                    assertThat(List.of(App.STREAM, "ledger::support"))
                            .extracting(redis.commands()::xlen)
                            .containsOnly(0L);
                });
            }

            assertThat(app.count("protean_system.held_messages")).isEqualTo(2);
        }
    }

    @Test
    void anEntryThatComesAgainAfterItsMarkIsGoneStillCountsOnce() {
        try (App app = App.start(servers, OFTEN)) {
            CompletableFuture<String> entry = new CompletableFuture<>();
            app.script().inEventHandler =
                    (event, metadata) -> entry.complete(redis.bodies(App.STREAM).get(0));
            String account = app.accountWith(1);
            app.awaitIdle();
            App.eventually().until(() -> app.count("protean_system.inbox") == 0);

            redis.add(App.STREAM, entry.join());
            app.deposit(account, 1);

            app.awaitHandledOnce(account, 2);
        }
    }

    @Test
    void theIdsOfOtherSendersMessagesAreForgottenAfterTheInboxRetention() {
        try (App app = App.start(servers, OFTEN, "protean.inbox.retention=1h")) {
            redis.add(App.STREAM, ForeignMessages.deposited("theirs", 1));
            app.awaitHandledOnce("theirs", 1);
            app.sql()
                    .sql("update protean_system.inbox set marked_at = now() - interval '2 hours'")
                    .update();
            App.eventually()
                    .during(Duration.ofMillis(300))
                    .alias("kept while it might still be pending")
                    .until(() -> app.count("protean_system.inbox") == 2);

            redis.add(App.STREAM, ForeignMessages.deposited("theirs", 2));

            app.awaitHandledOnce("theirs", 2);
            App.eventually()
                    .until(() -> app.count("protean_system.inbox where marked_at < now() - interval '1 hour'") == 0);
            assertThat(app.count("protean_system.inbox")).isEqualTo(2);
        }
    }

    @Test
    void aNewSubscriptionStartsAtWhatIsKeptAndOneThatIsGoneIsReportedUntilItIsDropped(CapturedOutput output) {
        try (App app = App.start(servers, OFTEN, "protean.server.handover-timeout=1s")) {
            Subscriptions subscriptions = app.bean(Subscriptions.class);
            app.accountWith(3);
            app.awaitIdle();
            App.eventually().until(() -> app.count("protean_system.stream_entries") == 0);

            try (App withAuditor = App.start(List.of(LedgerApplication.class, Auditor.class), servers)) {
                String account = app.accountWith(1);
                App.eventually()
                        .untilAsserted(() ->
                                assertThat(withAuditor.bean(Auditor.class).seen).containsExactly(account));
                assertThat(subscriptions.unclaimed()).isEmpty();
                assertThatThrownBy(() -> subscriptions.drop("auditors")).isInstanceOf(InvalidOperationException.class);
            }

            app.awaitHandledOnce(app.accountWith(4), 4);
            assertThat(subscriptions.unclaimed()).containsExactly("auditors");
            App.eventually().until(() -> output.getOut().contains("No running replica has a handler for [auditors]"));
            App.eventually()
                    .until(() ->
                            redis.commands().xlen(App.STREAM) == 4 && app.count("protean_system.stream_entries") == 4);

            subscriptions.drop("auditors");

            App.eventually()
                    .until(() ->
                            redis.commands().xlen(App.STREAM) == 0 && app.count("protean_system.stream_entries") == 0);
            assertThat(subscriptions.unclaimed()).isEmpty();
        }
    }
}
