package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.LedgerApplication;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

@Servers.Needed
class PostgresIdempotencyTest extends IdempotencyContract {

    private Map<String, String> servers;

    @Override
    App start(String... settings) {
        if (servers == null) {
            servers = Servers.fresh();
        }
        return App.start(servers, settings);
    }

    @Test
    void aSimultaneousRepeatOnAnotherReplicaWaitsForTheFirst() throws Exception {
        try (App replica = start("protean.server.enabled=false")) {
            simultaneousRepeatsRunOnce(
                    replica,
                    repeater -> replica.count("pg_stat_activity where datname = current_database()"
                                    + " and wait_event = 'transactionid' and query like '%idempotency_keys%'")
                            > 0);
        }
    }

    @Test
    void expiredKeysAreRemovedAndNoOthers() {
        deposit(app, 5);
        long live = app.count("protean_system.idempotency_keys where expires_at > now()");
        app.sql().sql("""
            insert into protean_system.idempotency_keys
            select int4send(n), '', 'null', null, now() from generate_series(1, 6000) n
            """).update();

        App.eventually().until(() -> app.count("protean_system.idempotency_keys") == live);
        assertThat(deposit(app, 5)).isEqualTo(5);
    }

    @Test
    void aKeyCostsTwoStatements() {
        try (App recorded = App.start(
                List.of(LedgerApplication.class, StatementRecorder.class), servers, "protean.server.enabled=false")) {
            List<String> without =
                    StatementRecorder.record(() -> recorded.accounts().deposit(id, 1));
            assertThat(StatementRecorder.record(() -> deposit(recorded, 1))).hasSize(without.size() + 2);
        }
    }
}
