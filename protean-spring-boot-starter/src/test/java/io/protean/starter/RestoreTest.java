package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.protean.SubscriptionType;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.postgres.PostgresStorage;
import io.protean.test.internal.EmbeddedPostgresServer;
import io.protean.test.internal.Processes;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.Lifecycle;
import org.springframework.jdbc.core.simple.JdbcClient;

/** A database that goes back in time gives its positions out again, while Redis and the replicas remember the first use. */
@Servers.Needed
@Tag("slow")
class RestoreTest {

    private final Map<String, String> servers = Servers.fresh();
    private final JdbcClient sql = Servers.sql(servers);

    @TempDir
    Path directory;

    enum Method {
        PG_RESTORE,
        COPY_OF_THE_DATABASE,
        ROWS_ONLY
    }

    @ParameterizedTest
    @EnumSource
    void afterARestoreIntoTheSameServerNewEventsAreHandledAndUndoneOnesAreNot(Method method) {
        String kept;
        try (App app = App.start(servers)) {
            kept = app.accountWith(2);
            app.awaitHandledOnce(kept, 2);
        }
        Runnable restore = backUp(method);
        try (App app = App.start(servers);
                Redis redis = new Redis(Servers.shared().redis)) {
            lifecycle(app, "Subscriptions").stop();
            String undone = app.accounts().openNew();
            app.depositAtOnce(undone, List.of("one", "two", "last"));
            App.eventually().until(() -> redis.bodies(App.STREAM).toString().contains("\"last\""));
        }

        restore.run();

        try (App app = App.start(servers)) {
            app.deposit(kept, 5);
            app.awaitHandledOnce(kept, 7);
            assertThat(app.count("journal_entry")).isEqualTo(7);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"STREAM", "EVENT_STORE"})
    void soTheyAreUnderARunningApplication(SubscriptionType type) {
        try (App app = App.start(servers, "protean.server.default-subscription-type=" + type)) {
            String account = app.accountWith(2);
            app.awaitHandledOnce(account, 2);
            Backup backup = new Backup(servers);
            for (int round = 0; round < 2; round++) {
                app.awaitHandledOnce(app.accountWith(10), 10);
                // The relay must not be the one that notices.
                lifecycle(app, "Relay").stop();

                backup.restore(locked -> account);
                app.deposit(account, 12);
                sql.sql("select * from protean_system.number_outbox('default', 100, 0)")
                        .query(row -> {});
                lifecycle(app, "Relay").start();

                app.awaitHandledOnce(account, 14);
                assertThat(app.count("journal_entry")).isEqualTo(14);
            }
        }
    }

    /** That is what reverting a virtual machine with its memory does. */
    @Test
    void aDatabaseThatGoesBackWithNoOtherSignIsNoticedByItsPositions() {
        try (App app = App.start(servers)) {
            String account = app.accountWith(5);
            app.awaitHandledOnce(account, 5);
            app.awaitIdle();

            sql.sql("""
                    with entries as (delete from protean_system.stream_entries),
                         marks as (delete from protean_system.inbox),
                         feeds as (update protean_system.feeds set handled = '{0}')
                    update protean_system.streams set head = 0, published = 0, pruned = 0
                    """).update();
            app.deposit(account, 3);

            app.awaitHandledOnce(account, 8);
        }
    }

    /** With {@code synchronous_commit} off, that loses commits, and the server's start time stays. */
    @Test
    void aCrashOfOneBackendBeginsANewTimelineEachTime() {
        Servers.assumeEmbedded();
        try (EmbeddedPostgresServer server = new EmbeddedPostgresServer(false)) {
            servers.putAll(server.newDatabase());
            JdbcClient crashing = Servers.sql(servers);
            try (App app = App.start(servers)) {
                Set<String> timelines = new HashSet<>();
                for (int round = 0; round < 3; round++) {
                    app.awaitHandledOnce(
                            App.eventually().ignoreExceptions().until(() -> app.accountWith(1), id -> true), 1);
                    timelines.add(crashing.sql("select timeline from protean_system.stream_states where name = ?")
                            .param(App.STREAM)
                            .query(String.class)
                            .single());
                    long writer = crashing.sql("select pid from pg_stat_activity where backend_type = 'walwriter'")
                            .query(Long.class)
                            .single();
                    Processes.signal(writer, "KILL");
                    App.eventually()
                            .ignoreExceptions()
                            .until(() -> crashing.sql(
                                            "select exists (select from pg_stat_activity where backend_type = 'walwriter' and pid <> ?)")
                                    .param(writer)
                                    .query(Boolean.class)
                                    .single());
                }
                assertThat(timelines).hasSize(3);
            }
        }
    }

    @Test
    void aPublisherFromBeforeARestoreMarksNothingAsPublished() {
        try (App app = App.start(servers, "protean.server.enabled=false")) {
            Outbox outbox = app.bean(PostgresStorage.class).outbox();
            Backup backup = new Backup(servers);
            app.accountWith(3);
            OutboxStream stale = outbox.number("default", 100, 0).get(0).stream();
            backup.restore(locked -> stale);
            app.accountWith(3);
            OutboxStream present = outbox.number("default", 100, 0).get(0).stream();

            outbox.markPublished(stale, 3);

            assertThat(app.count("protean_system.streams where published > 0")).isZero();
            assertThat(outbox.read(stale, 1, 3)).isEmpty();
            assertThat(outbox.read(present, 1, 3)).hasSize(3);
        }
    }

    /** Returns what restores it. */
    private Runnable backUp(Method method) {
        String name = sql.sql("select current_database()").query(String.class).single();
        JdbcClient server = Servers.sql(Servers.shared().postgres.newDatabase());
        return switch (method) {
            case PG_RESTORE -> {
                String file = directory.resolve("dump").toString();
                assumeTrue(runs("pg_dump", "--format=custom", "--file=" + file), "needs a pg_dump for this server");
                yield () -> assertThat(runs("pg_restore", "--clean", "--if-exists", "--single-transaction", file))
                        .isTrue();
            }
            case COPY_OF_THE_DATABASE -> {
                server.sql("create database %1$s_copy template %1$s".formatted(name))
                        .update();
                yield () -> {
                    server.sql("drop database " + name + " with (force)").update();
                    server.sql("alter database %1$s_copy rename to %1$s".formatted(name))
                            .update();
                };
            }
            case ROWS_ONLY -> {
                Backup backup = new Backup(servers);
                yield () -> backup.restore(locked -> name);
            }
        };
    }

    private boolean runs(String... command) {
        List<String> arguments = new ArrayList<>(List.of(command));
        arguments.add(1, "--dbname=" + servers.get("spring.datasource.url").substring("jdbc:".length()));
        ProcessBuilder tool = new ProcessBuilder(arguments)
                .redirectErrorStream(true)
                .redirectOutput(directory.resolve("output").toFile());
        tool.environment().put("PGUSER", servers.get("spring.datasource.username"));
        tool.environment().put("PGPASSWORD", servers.get("spring.datasource.password"));
        try {
            return tool.start().onExit().join().exitValue() == 0;
        } catch (IOException notInstalled) {
            return false;
        }
    }

    private static Lifecycle lifecycle(App app, String part) {
        return app.context().getBean("protean" + part + "Lifecycle", Lifecycle.class);
    }
}
