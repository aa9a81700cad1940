package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.schema.SchemaMigration;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.concurrent.CompletableFuture;
import javax.sql.DataSource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.core.simple.JdbcClient;

/** What becomes of a worker's open transaction when its lease is taken away, whoever takes it. */
@Servers.Needed
@Tag("slow")
class TakeoverTest {
    private final DataSource database =
            Servers.dataSource(Servers.shared().postgres.newDatabase());
    private final JdbcClient sql = JdbcClient.create(database);

    enum Taker {
        SUCCESSOR("acquire_lease(1, 'successor')"),
        REBUILD("rebuild('{Balances}')"),
        REPARTITION("repartition('Balances', 'successor')"),
        DROP("drop_subscription('Balances')");

        final String call;

        Taker(String call) {
            this.call = call;
        }
    }

    @BeforeEach
    void leaseASubscriptionToAReplicaThatHasExpired() {
        new SchemaMigration(database, new Schema("protean_system")).migrate();
        call("register_subscription('Balances', true, '{bank::wallet}', false, 1, 'first', '{}')");
        call("acquire_lease(1, 'expired')");
        call("register_subscription('Balances', true, '{bank::wallet}', false, 2, 'second', '{}')");
    }

    /** Its connection goes back to the pool, where ending it would fail somebody's command. */
    @ParameterizedTest
    @EnumSource
    void oneThatFinishesKeepsItsConnectionAndNoNewOneBeginsMeanwhile(Taker taker) throws SQLException {
        allowWorkers("1min");
        try (Connection worker = beginWork()) {
            CompletableFuture<?> taking = Threads.start(() -> call(taker.call));
            App.eventually().until(() -> taking.isDone() || isAwaited());

            assertRefusesWork();
            worker.commit();
            taking.join();

            assertThat(worker.isValid(0)).isTrue();
        }
        assertRefusesWork();
    }

    @ParameterizedTest
    @EnumSource
    void oneThatDoesNotFinishIsEnded(Taker taker) throws SQLException {
        try (Connection worker = beginWork()) {
            Threads.elsewhere(() -> call(taker.call));

            assertThatThrownBy(worker::commit).isInstanceOf(SQLException.class);
        }
        assertRefusesWork();
    }

    @ParameterizedTest
    @EnumSource
    void oneWhoseSnapshotIsOlderThanTheTakeoverDoesNotPassTheFence(Taker taker) throws SQLException {
        try (Connection worker = database.getConnection();
                Statement statement = worker.createStatement()) {
            worker.setAutoCommit(false);
            worker.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
            statement.execute("select 1");

            call(taker.call);

            assertThatThrownBy(() -> statement.execute("select protean_system.fence(1, 1)"))
                    .hasMessageContaining("could not serialize access");
        }
    }

    private void allowWorkers(String time) {
        sql.sql("alter function protean_system.lock_out_workers set lock_timeout = '" + time + "'")
                .update();
    }

    private Connection beginWork() throws SQLException {
        Connection worker = database.getConnection();
        worker.setAutoCommit(false);
        try (Statement fence = worker.createStatement()) {
            fence.execute("select protean_system.fence(1, 1)");
        }
        return worker;
    }

    private boolean isAwaited() {
        return sql.sql("select exists (select from pg_stat_activity"
                        + " where datname = current_database() and wait_event = 'advisory')")
                .query(Boolean.class)
                .single();
    }

    private void assertRefusesWork() {
        assertThatThrownBy(() -> call("fence(1, 1)")).hasMessageContaining("is no longer at epoch");
    }

    private Object call(String function) {
        return sql.sql("select protean_system." + function).query().listOfRows();
    }
}
