package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import com.example.ledger.Account;
import com.example.ledger.Basket;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Statements;
import com.zaxxer.hikari.HikariDataSource;
import io.protean.CommandOptions;
import io.protean.annotation.LogCall;
import io.protean.annotation.Sensitive;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.logging.LogContext;
import io.protean.logging.SecurityLog;
import io.protean.logging.WideEvent;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;

@Servers.Needed
class WideEventsTest {
    private static App app;
    private LogRecords records;

    static class Vault {
        @LogCall
        void open(Account.Open request, String apiKey, @Sensitive String pin) {
            throw new InvalidStateException("The vault of " + request.id() + " is shut");
        }
    }

    @BeforeAll
    static void start() {
        app = App.start(
                List.of(LedgerApplication.class, Vault.class),
                Servers.fresh(),
                "spring.main.web-application-type=servlet",
                "server.tomcat.threads.max=1",
                "server.tomcat.threads.min-spare=1",
                "protean.logging.slow-handler-threshold=1h",
                "protean.logging.slow-query-threshold=1h",
                "protean.logging.redact=customer_ssn",
                "protean.server.stream-subscription.max-retries=0");
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @BeforeEach
    void listen() {
        records = new LogRecords(
                "protean.access", "protean.perf", "protean.security", "protean.core", Vault.class.getName());
    }

    @AfterEach
    void reset() {
        app.awaitIdle();
        app.script().reset();
        records.close();
    }

    @Test
    void eachCallHasOneRecordWithAllFields() {
        String account = app.accounts().openNew();
        app.script().inCommand = command -> {
            WideEvent.put(
                    "plan",
                    Map.of(
                            "tier",
                            "gold",
                            "owners",
                            List.of(new Account.Open("a", "Zoë\nERROR forged", "hunter2")),
                            "customerSsn",
                            1));
            WideEvent.put("status", "mine");
            WideEvent.put("level", "mine");
            WideEvent.put("draft", 1);
            WideEvent.remove("draft");
        };

        app.accounts()
                .deposit(
                        new Account.Deposit(account, 5, "hi"),
                        CommandOptions.defaults().withCorrelationId("c-1"));

        LogRecords.Entry command = records.await("access.handler_completed", "Ledger.Deposit.v1");
        assertThat(command.level()).isEqualTo(Level.INFO);
        assertThat(command.fields())
                .containsAllEntriesOf(Map.of(
                        "kind",
                        "command",
                        "aggregate",
                        "Account",
                        "aggregate_id",
                        account,
                        "events_raised",
                        List.of("Deposited"),
                        "events_raised_count",
                        1,
                        "repo_operations",
                        Map.of("loads", 1, "saves", 1),
                        "uow_outcome",
                        "committed",
                        "handler",
                        "AccountCommands.deposit",
                        "status",
                        "ok",
                        "correlation_id",
                        "c-1"))
                .containsEntry(
                        "plan",
                        Map.of(
                                "tier",
                                "gold",
                                "owners",
                                List.of(Map.of("id", "a", "owner", "Zoë\\u000aERROR forged", "password", "[REDACTED]")),
                                "customerSsn",
                                "[REDACTED]"))
                .containsEntry("error_type", null)
                .containsKeys("duration_ms", "error_message")
                .doesNotContainKeys("level", "draft");
        for (String kind : List.of("event", "projector")) {
            assertThat(records.await("access.handler_completed", kind).fields())
                    .doesNotContainKey("plan")
                    .containsAllEntriesOf(Map.of(
                            "aggregate_id",
                            account,
                            "correlation_id",
                            "c-1",
                            "causation_id",
                            command.fields().get("message_id"),
                            "uow_outcome",
                            "committed"));
        }
        assertThat(records.named("access."))
                .filteredOn(entry -> entry.fields().containsValue("Ledger.Deposit.v1"))
                .hasSize(1);
        assertThat(records.all())
                .extracting(LogRecords.Entry::message)
                .containsSubsequence("uow.committing", "uow.commit_successful");
        assertThat(MDC.getCopyOfContextMap()).isNullOrEmpty();
    }

    @Test
    void aRefusalHasNoStackTraceAndAFaultHasOneThatForgesNoLine() {
        String account = app.accounts().openNew();
        app.script().inCommand = command -> {
            throw new IllegalStateException("x".repeat(300), new RuntimeException("a\nERROR forged"));
        };

        assertThatThrownBy(() -> app.accounts().deposit("nobody", 1)).isInstanceOf(ObjectNotFoundException.class);
        assertThatThrownBy(() -> app.accounts().deposit(account, 1)).isInstanceOf(IllegalStateException.class);

        LogRecords.Entry refusal = records.await("access.handler_failed", "ObjectNotFoundException");
        LogRecords.Entry fault = records.await("access.handler_failed", "IllegalStateException");
        assertThat(refusal.stackTrace()).isEmpty();
        assertThat(refusal.fields())
                .containsAllEntriesOf(
                        Map.of("aggregate_id", "nobody", "status", "failed", "uow_outcome", "rolled_back"));
        assertThat(fault.level()).isEqualTo(Level.ERROR);
        assertThat(fault.fields()).containsEntry("error_message", "x".repeat(256));
        assertThat(fault.stackTrace())
                .contains("AccountCommands.deposit", "ERROR forged")
                .doesNotContain("\nERROR");
    }

    @Test
    void theOutcomeIsThatOfTheTransactionWhoeverEndsIt() {
        String account = app.accounts().openNew();
        assertThatThrownBy(() -> app.transactional(() -> {
            app.accounts().deposit(account, 1);
            assertThat(records.named("access."))
                    .noneMatch(entry -> entry.fields().containsValue("Ledger.Deposit.v1"));
            throw new IllegalStateException("second thoughts");
        }));
        assertThat(records.await("access.handler_completed", "Ledger.Deposit.v1")
                        .fields())
                .containsEntry("uow_outcome", "rolled_back");

        app.script().inEventHandler = (event, metadata) ->
                app.repository(Account.class).get(account).deposit(-100, "found only at the commit");
        app.accounts().deposit(account, 1);

        assertThat(records.await("access.handler_failed", "event").fields())
                .containsAllEntriesOf(Map.of("error_type", "ValidationException", "uow_outcome", "rolled_back"));
        assertThat(records.await("validation_failed", "Journal.on").logger()).isEqualTo("protean.security");
    }

    @Test
    void refusalsReachTheSecurityChannelOnce() {
        String account = app.accounts().openNew();
        app.script().inCommand = command -> app.accounts().open(new Account.Open("", null, null));

        assertThatThrownBy(() -> app.domain().inUnitOfWork(() -> app.accounts().deposit(account, 1)));
        SecurityLog.log("login_failed", Map.of("user", "zoe", "X-Api-Key", "k", "message", "mine"));

        assertThat(records.all())
                .filteredOn(entry -> entry.logger().equals("protean.security"))
                .extracting(LogRecords.Entry::message)
                .containsExactly("validation_failed", "login_failed");
        assertThat(records.await("login_failed", "zoe").fields())
                .isEqualTo(Map.of("user", "zoe", "X-Api-Key", "[REDACTED]"));
        assertThat(records.await("access.handler_failed", "Ledger.Open.v1").fields())
                .containsEntry("uow_outcome", "no_uow");
    }

    @Test
    void aQueryAndABrokenInvariantAreNamed() {
        app.domain().dispatch(new Statements.BalanceOf(app.accounts().openNew()));
        assertThatThrownBy(() -> app.domain().inUnitOfWork(() -> {
            app.repository(Basket.class).add(Basket.of());
            return this;
        }));

        assertThat(records.await("access.handler_completed", "query").fields())
                .containsAllEntriesOf(Map.of(
                        "message_type",
                        "Ledger.BalanceOf",
                        "uow_outcome",
                        "no_uow",
                        "repo_operations",
                        Map.of("loads", 1, "saves", 0)));
        assertThat(records.await("invariant_failed", "mustHaveLines").level()).isEqualTo(Level.WARN);
    }

    @Test
    void whatIsBoundEndsWithItsHandlerOrRequest() {
        String account = app.accounts().openNew();
        app.script().inCommand = command -> LogContext.bind("tenant", "t-" + command.amount());
        app.script().inEventHandler = (event, metadata) -> MDC.put("forgotten-" + event.amount(), "yes");
        app.http().post("/accounts/" + account + "/deposits/1", "", "X-Correlation-ID", "first");
        app.script().inCommand = command -> {};
        app.http().post("/accounts/" + account + "/deposits/2", "", "X-Correlation-ID", "second");
        app.awaitIdle();

        assertThat(records.await("access.", "t-1").fields()).containsEntry("correlation_id", "first");
        assertThat(records.await("access.", "yes").fields()).containsKey("forgotten-1");
        assertThat(records.named("access."))
                .filteredOn(entry -> entry.fields().containsValue("second"))
                .hasSizeGreaterThan(1)
                .allSatisfy(entry -> assertThat(entry.fields()).doesNotContainKeys("tenant", "forgotten-1"));
    }

    @Test
    void aMarkedMethodIsLoggedWithItsSecretsMasked() {
        assertThatThrownBy(
                () -> app.bean(Vault.class).open(new Account.Open("a", null, "hunter2"), "hunter3", "hunter4"));

        assertThat(records.all())
                .filteredOn(entry -> entry.message().startsWith("method_call"))
                .extracting(LogRecords.Entry::message)
                .containsExactly("method_call_start", "method_call_error");
        assertThat(records.await("method_call_start", "Vault.open").toString())
                .contains("request={id=a", "apiKey=[REDACTED]", "pin=[REDACTED]")
                .doesNotContain("hunter");
    }

    @Test
    void whatIsSlowSaysSoAndTheEngineTellsItsLife() {
        try (LogRecords all = new LogRecords("protean.server", "protean.adapters")) {
            // Redis is left as it is, since the other application is using it.
            Map<String, String> servers =
                    new HashMap<>(Servers.shared().postgres.newDatabase());
            servers.putAll(Servers.shared().redis.properties());
            try (App impatient = App.start(
                    servers,
                    "protean.domain.name=impatient",
                    "protean.logging.slow-handler-threshold=1ns",
                    "protean.logging.slow-query-threshold=1ns",
                    "protean.logging.slow-query-truncate-chars=19")) {
                impatient.accounts().deposit(impatient.accounts().open(new Account.Open("hunter2", null, null)), 1);
                impatient.awaitIdle();
                assertThat(impatient
                                .bean(HikariDataSource.class)
                                .getHikariPoolMXBean()
                                .getTotalConnections())
                        .isPositive();
            }

            assertThat(records.await("access.handler_completed", "slow").level())
                    .isEqualTo(Level.WARN);
            assertThat(records.await("slow_handler", "AccountCommands.open").logger())
                    .isEqualTo("protean.perf");
            assertThat(all.await("repository.jdbc.slow_query", "insert into account...")
                            .fields())
                    .containsEntry("parameters", List.of("Long", "null", "Long", "String"))
                    .containsKeys("duration_ms", "threshold_ms");
            assertThat(all.named("repository.jdbc.").toString()).doesNotContain("hunter2");
            assertThat(all.all())
                    .extracting(LogRecords.Entry::message)
                    .containsSubsequence(
                            "engine.outbox_processor_started",
                            "engine.subscription_started",
                            "subscription.started",
                            "engine.shutting_down",
                            "subscription.shutdown",
                            "engine.subscriptions_stopped",
                            "engine.stopped")
                    .contains("outbox.batch_completed", "outbox.message_published")
                    .doesNotContain("broker.redis.read_blocking_failed");
        }
    }
}
