package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Service;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** A replica stays alive while its leases change hands, and keeps none that it does not run. */
@Servers.Needed
@Tag("slow")
class LeaseKeepingTest {
    private static final String SHORT_LEASE = "protean.server.lease-timeout=2s";
    private static final String OWNED = "protean_system.lease_states where live_owner is not null";
    private static final int LEASES = 3;

    private final Map<String, String> servers = Servers.fresh();

    @Test
    void anEngineThatWasStoppedWithItsHeartbeatAndAHandlerStuckRunsAgainWhenItIsStarted() throws SQLException {
        try (App app = App.start(servers);
                Connection obstacle = Servers.dataSource(servers).getConnection()) {
            CountDownLatch running = new CountDownLatch(1);
            CompletableFuture<Void> mayFinish = new CompletableFuture<>();
            app.script().inEventHandler = (event, metadata) -> {
                running.countDown();
                mayFinish.join();
            };
            String account = app.accountWith(1);
            Threads.waitFor(running);
            obstacle.setAutoCommit(false);
            obstacle.createStatement().execute("select from protean_system.replicas for update");
            App.eventually()
                    .until(() -> app.count(
                                    "pg_stat_activity where datname = current_database() and wait_event = 'transactionid'")
                            > 0);
            Service subscriptions = app.bean(DomainRuntime.class).engine().subscriptions();

            subscriptions.stop(Deadline.in(Duration.ZERO));
            subscriptions.start();
            obstacle.rollback();
            mayFinish.complete(null);

            app.deposit(account, 1);
            app.awaitHandledOnce(account, 2);
        }
    }

    @Test
    void aLeaseThatWasTakenWithNoAnswerComingBackGoesToTheReplicaThatItIsMeantFor() {
        try (App one = App.start(servers, SHORT_LEASE);
                App other = App.start(servers, SHORT_LEASE)) {
            App.eventually().until(() -> owners(one).size() == 2 && one.count(OWNED) == LEASES);

            one.sql()
                    .sql("update protean_system.leases set epoch = epoch + 1, owner = ?")
                    .param(owners(one).get(0))
                    .update();

            App.eventually().until(() -> owners(one).size() == 2);
            other.awaitHandledOnce(other.accountWith(1), 1);
        }
    }

    @Test
    void theHeartbeatGoesOnWhileARebuildHoldsTheLeases() throws SQLException {
        try (App app = App.start(servers, SHORT_LEASE);
                Connection rebuild = Servers.dataSource(servers).getConnection()) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            rebuild.setAutoCommit(false);
            rebuild.createStatement().execute("""
                    select from protean_system.leases for no key update;
                    select protean_system.lock_out_workers(id) from protean_system.leases
                    """);

            String account = app.accountWith(1);

            App.eventually()
                    .until(() -> app.bean(DomainRuntime.class)
                                    .engine()
                                    .subscriptions()
                                    .running()
                            < LEASES);
            app.sql()
                    .sql("update protean_system.replicas set expires_at = now()")
                    .update();
            App.eventually().until(() -> app.count(OWNED) == LEASES);
            rebuild.rollback();
            app.awaitHandledOnce(account, 1);
        }
    }

    @Test
    void aReplicaRenewsItselfBetweenTakeoversThatAreSlow() {
        try (App app = App.start(servers, SHORT_LEASE)) {
            App.eventually().until(() -> app.count(OWNED) == LEASES);

            app.sql().sql("""
                    create table calls (id serial, what text);
                    create function note() returns trigger language plpgsql as $$
                    begin insert into calls (what) values (tg_name); perform pg_sleep(tg_argv[0]::float); return null; end $$;
                    create trigger takeover after update of owner on protean_system.leases
                    for each row when (new.owner is not null) execute function note(0.5);
                    create trigger renewal after update on protean_system.replicas for each row execute function note(0);
                    update protean_system.leases set epoch = epoch + 1, owner = null
                    """).update();

            App.eventually().until(() -> app.count(OWNED) == LEASES);
            assertThat(app.sql()
                            .sql("select what from calls order by id")
                            .query(String.class)
                            .list())
                    .contains("takeover")
                    .doesNotContainSequence("takeover", "takeover");
        }
    }

    private static List<String> owners(App app) {
        return app.sql()
                .sql("select distinct live_owner from " + OWNED)
                .query(String.class)
                .list();
    }
}
