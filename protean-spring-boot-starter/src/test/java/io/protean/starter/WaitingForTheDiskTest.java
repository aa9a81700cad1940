package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import io.protean.CommandOptions;
import io.protean.SubscriptionType;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Service;
import io.protean.test.internal.EmbeddedPostgresServer;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Only a commit that is made again after a crash may return before it is on disk. */
@Servers.Needed
@Tag("slow")
class WaitingForTheDiskTest {

    /** Deferred, so that each notes the setting that its transaction commits with. */
    private static final String NOTE_COMMITS = """
        create table commits (what text, synchronous text);
        create function note_commit() returns trigger language plpgsql as $$
        begin
            insert into commits values (coalesce(to_jsonb(new) ->> 'note', tg_table_name), current_setting('synchronous_commit'));
            return null;
        end $$;
        create constraint trigger noted after insert on journal_entry initially deferred
        for each row execute function note_commit();
        create constraint trigger noted after insert on protean_system.stream_entries initially deferred
        for each row execute function note_commit();
        create constraint trigger noted after update on account initially deferred
        for each row execute function note_commit()
        """;

    /** Lets a test hold back the engine's bookkeeping, whose commits would take all earlier ones to the disk. */
    private static final String GATE = """
        create function wait_at_gate() returns trigger language plpgsql as $$
        begin perform pg_advisory_xact_lock_shared(1); return null; end $$;
        create trigger gate before insert on protean_system.replicas execute function wait_at_gate();
        create trigger gate before update of handled on protean_system.feeds execute function wait_at_gate();
        create trigger gate before update of published on protean_system.streams execute function wait_at_gate()
        """;

    private static final int FEWEST_CRASHES = 3;
    private static final int MOST_CRASHES = 12;

    private final Map<String, String> servers = Servers.fresh();

    @Test
    void numberingAndAHandlerOfOurOwnEventDoNotWaitAndAllElseDoes() {
        try (App app = App.start(servers);
                Redis redis = new Redis(Servers.shared().redis)) {
            String account = app.accounts().openNew();
            String other = app.accounts().openNew();
            app.sql().sql(NOTE_COMMITS).update();
            app.script().inEventHandler = (event, metadata) -> {
                if ("sends a command".equals(event.note())) {
                    app.accounts().deposit(new Account.Deposit(other, 1, "plain"));
                }
            };

            app.accounts().deposit(new Account.Deposit(account, 1, "sends a command"));
            app.domain()
                    .process(
                            new Account.Deposit(account, 1, "plain"),
                            CommandOptions.defaults().asynchronously());
            // Its entry in the journal has no note.
            redis.add(App.STREAM, ForeignMessages.deposited("foreign", 1));

            App.eventually().until(() -> app.count("journal_entry") == 4);
            assertThat(commits(app))
                    .containsExactlyInAnyOrder(
                            "account on", "stream_entries off", "plain off", "sends a command on", "journal_entry on");
        }
    }

    @Test
    void aSettingHasEveryHandlerWait() {
        try (App app = App.start(servers, "protean.server.synchronous-commit=true")) {
            app.sql().sql(NOTE_COMMITS).update();

            app.awaitHandledOnce(app.accountWith(1), 1);

            assertThat(commits(app)).contains("journal_entry on");
        }
    }

    @Test
    void numberingWaitsWhileAnOlderReplicaMayRun() {
        try (App app = App.start(servers)) {
            app.sql().sql("call protean_system.expand_log()").update();
            app.sql().sql(NOTE_COMMITS).update();

            app.awaitHandledOnce(app.accountWith(1), 1);

            assertThat(commits(app)).contains("stream_entries on");
        }
    }

    /** Goes on until a crash has undone both kinds of commit, which the handler's notes and the outbox show. */
    @ParameterizedTest
    @EnumSource
    @Tag("chaos")
    @Tag("chaos-only")
    void whatACrashUndoesIsDoneAgainOnceAndInOrder(SubscriptionType type) throws SQLException {
        Servers.assumeEmbedded();
        try (EmbeddedPostgresServer postgres = new EmbeddedPostgresServer(true)) {
            Map<String, String> own = new HashMap<>(servers);
            own.putAll(postgres.newDatabase());
            JdbcTemplate database = new JdbcTemplate(Servers.dataSource(own));
            database.execute("alter system set wal_writer_delay = '10s'");
            database.execute("select pg_reload_conf()");
            try (App app = App.start(
                    own, "protean.server.default-subscription-type=" + type, "protean.outbox.cleanup-interval=1h")) {
                Set<Long> committed = ConcurrentHashMap.newKeySet();
                AtomicInteger committedAgain = new AtomicInteger();
                app.script().inEventHandler = (event, metadata) -> afterCommit(() -> {
                    if (!committed.add(metadata.aggregateVersion())) {
                        committedAgain.incrementAndGet();
                    }
                });
                Service relay = app.bean(DomainRuntime.class).engine().relay();
                String account = app.accounts().openNew();
                database.execute(GATE);
                boolean numberingUndone = false;
                int crashes = 0;

                while (crashes < MOST_CRASHES
                        && !(crashes >= FEWEST_CRASHES && numberingUndone && committedAgain.get() > 0)) {
                    // The leases have to be in place and all progress recorded, or the gate would hold the delivery up
                    // too.
                    int deposits = 2 * (crashes + 1);
                    app.deposit(account, 1);
                    app.awaitHandledOnce(account, deposits - 1);
                    app.awaitIdle();
                    App.eventually().until(() -> app.count("protean_system.streams where published < head") == 0);

                    try (Connection gate = Servers.dataSource(own).getConnection()) {
                        // The numbering waits until the gate is shut, and the command's commit is behind it.
                        gate.createStatement().execute("select pg_advisory_lock(protean_system.lock_class(), 0)");
                        app.deposit(account, 1);
                        gate.createStatement()
                                .execute(
                                        "select pg_advisory_lock(1), pg_advisory_unlock(protean_system.lock_class(), 0)");
                        App.eventually().until(() -> committed.size() == deposits);
                        relay.stop(Deadline.in(Duration.ofSeconds(1)));
                        postgres.crash();
                    }
                    postgres.start();
                    crashes++;

                    numberingUndone |=
                            database.queryForObject("select exists (table protean_system.outbox)", Boolean.class);
                    relay.start();
                    App.eventually()
                            .ignoreExceptions()
                            .until(() -> app.journal(account).size() >= deposits && app.tallied(account) >= deposits);
                    app.awaitHandledOnce(account, deposits);
                }

                assertThat(numberingUndone).isTrue();
                assertThat(committedAgain).hasPositiveValue();
                assertThat(app.count("protean_system.dead_letters")).isZero();
            }
        }
    }

    private static List<String> commits(App app) {
        return app.sql()
                .sql("select distinct what || ' ' || synchronous from commits")
                .query(String.class)
                .list();
    }

    private static void afterCommit(Runnable action) {
        TransactionSynchronizationManager.registerSynchronization(new TransactionSynchronization() {
            @Override
            public void afterCommit() {
                action.run();
            }
        });
    }
}
