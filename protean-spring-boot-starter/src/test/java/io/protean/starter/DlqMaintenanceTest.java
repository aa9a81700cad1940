package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.LedgerApplication;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.DlqAlertListener;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.postgres.PostgresStorage;
import io.protean.internal.runtime.DomainRuntime;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;

@Servers.Needed
@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class DlqMaintenanceTest {

    private static final String SERVER = "protean.server.";

    static class Listeners {

        final Set<String> alerts = ConcurrentHashMap.newKeySet();

        @Bean
        @Order(1)
        DlqAlertListener hangs() {
            return alert -> Threads.waitFor(new CountDownLatch(1));
        }

        @Bean
        @Order(2)
        DlqAlertListener fails() {
            return alert -> {
                throw new AssertionError("broken pager");
            };
        }

        @Bean
        @Order(3)
        DlqAlertListener records(DeadLetters dependsOnTheDomain) {
            return alert -> alerts.add(alert.dlqStream() + " "
                    + alert.subscription().orElse("shared") + " " + alert.depth() + "/" + alert.threshold());
        }
    }

    @Test
    void thresholdsAndRetentionApplyToEachSubscriptionThoughTheyShareAQueue(CapturedOutput output) {
        try (App app = App.start(
                        List.of(LedgerApplication.class, Listeners.class),
                        Servers.fresh(),
                        SERVER + "stream-subscription.max-retries=0",
                        SERVER + "dlq.enabled=true",
                        SERVER + "dlq.check-interval=50ms",
                        SERVER + "dlq.alert-threshold=3",
                        SERVER + "dlq.retention=1d",
                        SERVER + "subscriptions.Journal.dlq-alert-threshold=2",
                        SERVER + "subscriptions.Journal.dlq-retention=30d");
                Redis redis = new Redis(Servers.shared().redis)) {
            Set<String> alerts = app.bean(Listeners.class).alerts;
            app.script().inEventHandler = (event, metadata) -> assertThat(event).isNull();
            app.script().inProjector = app.script().inEventHandler;

            String account = app.accountWith(2);
            app.awaitDeadLetters(4);
            App.eventually().until(() -> !alerts.isEmpty());
            assertThat(alerts).containsExactly("ledger::account:dlq ledger.Journal 2/2");
            app.deposit(account, 1);
            App.eventually().until(() -> alerts.contains("ledger::account:dlq shared 3/3"));

            app.sql()
                    .sql("update protean_system.dead_letters set failed_at = failed_at - interval '2 days'")
                    .update();

            assertThat(app.awaitDeadLetters(3))
                    .extracting(DeadLetter::subscription)
                    .containsOnly("ledger.Journal");
            App.eventually().untilAsserted(() -> {
                assertThat(redis.bodies("ledger::account:dlq"))
                        .hasSize(3)
                        .allMatch(entry -> entry.contains("\"consumer_group\":\"ledger.Journal\""));
                assertThat(output.getOut()).contains("Discarded 3 dead letter(s) of ledger.Tallies", "broken pager");
            });
            assertThat(app.bean(DomainRuntime.class).engine().brokenThread()).isEmpty();
        }
    }

    @Test
    void aReplicaThatLacksTheHandlerDiscardsNoneOfItsLetters() {
        Map<String, String> servers = Servers.fresh();
        String noRetries = SERVER + "stream-subscription.max-retries=0";
        try (App app = App.start(List.of(LedgerApplication.class, RetriesContract.Picky.class), servers, noRetries)) {
            app.script().inEventHandler = (event, metadata) -> assertThat(event).isNull();
            app.depositAtOnce(app.accounts().openNew(), List.of("hopeless"));
            app.awaitDeadLetters(2);
        }

        try (App without = App.start(
                servers,
                SERVER + "dlq.enabled=true",
                SERVER + "dlq.retention=1ms",
                SERVER + "dlq.check-interval=20ms")) {
            without.awaitDeadLetters(1);
            App.eventually()
                    .during(Duration.ofMillis(300))
                    .until(() ->
                            without.deadLetters().list("ledger.Picky", 0, 1).total() == 1);
        }
    }

    @Test
    void oneReplicaRunsEachCycle() {
        try (App app = App.start(Servers.fresh())) {
            DeadLetterStore store = app.bean(PostgresStorage.class).deadLetters();

            assertThat(app.context().containsBean("proteanDlqMaintenanceLifecycle"))
                    .as("off by default")
                    .isFalse();
            assertThat(store.claimMaintenance(Duration.ofHours(1))).isTrue();
            assertThat(store.claimMaintenance(Duration.ofHours(1))).isFalse();
        }
    }
}
