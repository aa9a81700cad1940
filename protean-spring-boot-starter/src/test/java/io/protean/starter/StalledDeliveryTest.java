package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import com.example.ledger.LedgerApplication;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A replica that can write and cannot deliver says so, with the cause, and says when it delivers again. */
@Servers.Needed
@Tag("slow")
class StalledDeliveryTest {

    @AutoClose
    private final Lines lines = new Lines();

    @AutoClose
    private final LogRecords log = new LogRecords("io.protean.internal.delivery.status");

    private final CountDownLatch mended = new CountDownLatch(1);

    @Test
    void aBrokerThatIsDown() {
        try (App app = start(lines.proxied())) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            assertThat(app.http().get("/actuator/health").body()).doesNotContain("STALLED");
            lines.redis.cut();
            String account = app.accountWith(1);

            awaitReport(app, "Redis");
            assertThat(app.http().get("/livez").statusCode()).isEqualTo(200);

            lines.redis.restore();
            awaitRecovery(app, account);
        }
    }

    @ParameterizedTest
    @CsvSource({"stream_entries, insert", "inbox, insert", "leases, update"})
    void aTableOfTheEngineThatCannotBeWritten(String table, String operation) {
        try (App app = start(lines.direct)) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            app.sql().sql("""
                    update protean_system.leases set epoch = epoch + 1, owner = null;
                    create function refuse() returns trigger language plpgsql as $$ begin raise 'out of order'; end $$;
                    create trigger refuse before %s on protean_system.%s execute function refuse()
                    """.formatted(operation, table)).update();
            String account = app.accountWith(1);

            awaitReport(app, "out of order");

            app.sql().sql("drop function refuse cascade").update();
            awaitRecovery(app, account);
        }
    }

    @Test
    void aHandlerThatHangsIsNamedAndFailsNoProbe() {
        try (App app = start(lines.direct)) {
            app.script().inEventHandler = (event, metadata) -> Threads.waitFor(mended);
            String account = app.accountWith(1);

            awaitReport(app, "Threads.waitFor");
            assertThat(Stream.of("/livez", "/readyz", "/actuator/health"))
                    .allMatch(path -> app.http().get(path).statusCode() == 200);

            mended.countDown();
            awaitRecovery(app, account);
        }
    }

    @Test
    void aLockThatHandlersWaitFor() throws SQLException {
        try (App app = start(lines.direct, "spring.datasource.hikari.connection-init-sql=set lock_timeout = 300");
                Connection indexer = Servers.dataSource(lines.direct).getConnection()) {
            indexer.setAutoCommit(false);
            indexer.createStatement().execute("lock table tally in share mode");
            String account = app.accountWith(1);

            awaitReport(app, "lock timeout");

            indexer.rollback();
            awaitRecovery(app, account);
        }
    }

    @Test
    void aReplicaThatOnlyWritesWhileNoOtherDelivers() {
        try (App api =
                start(lines.direct, "protean.server.enabled=false", "management.endpoint.health.show-details=never")) {
            String account = api.accountWith(1);

            App.eventually()
                    .until(() -> api.http().get("/actuator/health").body().contains("STALLED"));
            assertThat(errors()).singleElement().asString().contains("no replica runs it");

            try (App worker = App.start(lines.direct)) {
                awaitRecovery(api, account);
            }
        }
    }

    @Test
    @Tag("processes")
    void anEngineThreadThatIsStuckFailsLiveness() {
        try (App app = start(lines.direct)) {
            app.bean(FaultyBroker.class).beforePublish = stream -> Threads.waitFor(mended);
            String account = app.accountWith(1);

            awaitReport(app, "Threads.waitFor");
            App.eventually().until(() -> app.http().get("/livez").statusCode() == 503);

            mended.countDown();
            App.eventually().until(() -> app.http().get("/livez").statusCode() == 200);
            awaitRecovery(app, account);
        }
    }

    private static App start(Map<String, String> servers, String... settings) {
        return App.start(
                List.of(LedgerApplication.class, FaultyBroker.class),
                servers,
                Stream.concat(
                                Stream.of(
                                        "spring.main.web-application-type=servlet",
                                        "management.endpoint.health.show-details=always",
                                        "management.health.redis.enabled=false",
                                        "protean.health.include-broker=false",
                                        "protean.health.stall-threshold=3s"),
                                Stream.of(settings))
                        .toArray(String[]::new));
    }

    private void awaitReport(App app, String cause) {
        App.eventually().untilAsserted(() -> {
            assertThat(errors()).singleElement().asString().contains(cause);
            assertThat(app.http().get("/actuator/health").body()).contains("STALLED", cause);
        });
    }

    private void awaitRecovery(App app, String account) {
        app.awaitHandledOnce(account, 1);
        App.eventually().until(() -> !app.http().get("/actuator/health").body().contains("STALLED"));
        App.eventually().until(() -> !log.named("Delivery works again").isEmpty());
        assertThat(errors()).hasSize(1);
    }

    private List<String> errors() {
        return log.all().stream()
                .filter(entry -> entry.level().equals(Level.ERROR))
                .map(LogRecords.Entry::message)
                .toList();
    }
}
