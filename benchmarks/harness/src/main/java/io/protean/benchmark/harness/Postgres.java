package io.protean.benchmark.harness;

import static java.util.Objects.requireNonNull;

import io.protean.test.internal.EmbeddedPostgresServer;
import java.util.List;
import java.util.Map;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A PostgreSQL that waits for the disk at each commit. Each trial gets a new database, and the last one's is dropped. */
final class Postgres implements AutoCloseable {
    private static final String TABLES = """
            create table accounts (id text primary key, balance bigint not null, version bigint not null);
            create table balances (id text primary key, balance bigint not null, deposits bigint not null);
            insert into balances select 'account-' || n, 0, 0 from generate_series(0, 999) n;
            """;

    /** The defaults suit a far smaller machine, and would put a checkpoint into some trials and not into others. */
    private static final List<String> SETTINGS =
            List.of("shared_buffers = '1GB'", "min_wal_size = '2GB'", "max_wal_size = '8GB'");

    private final EmbeddedPostgresServer server = new EmbeddedPostgresServer(true);
    private final JdbcTemplate admin = connect(server.newDatabase());
    private boolean countsStatements;

    Postgres() {
        SETTINGS.forEach(setting -> admin.execute("alter system set " + setting));
        restart();
    }

    /** Returns its properties. Counting statements costs time, so only the trials that need it have it. */
    Map<String, String> newDatabase(boolean countStatements) {
        admin.queryForList(
                        "select datname from pg_database where datname like 'test%' and datname <> current_database()",
                        String.class)
                .forEach(name -> admin.execute("drop database " + name + " with (force)"));
        if (countStatements != countsStatements) {
            countStatements(countStatements);
        }
        for (String setting : List.of("fsync", "synchronous_commit")) {
            if (!show(setting).equals("on")) {
                throw new IllegalStateException("PostgreSQL is running with " + setting + " off");
            }
        }
        Map<String, String> database = server.newDatabase();
        connect(database).execute(TABLES);
        // No trial pays for the writes of the one before.
        admin.execute("checkpoint");
        return database;
    }

    String show(String setting) {
        return requireNonNull(admin.queryForObject("show " + setting, String.class));
    }

    @Override
    public synchronized void close() {
        server.close();
    }

    private void countStatements(boolean on) {
        admin.execute(
                on
                        ? "alter system set shared_preload_libraries = pg_stat_statements"
                        : "alter system reset shared_preload_libraries");
        restart();
        if (on) {
            admin.execute("alter system set pg_stat_statements.track = 'all'");
            admin.execute("select pg_reload_conf()");
        }
        countsStatements = on;
    }

    private void restart() {
        server.stop();
        server.start();
    }

    private static JdbcTemplate connect(Map<String, String> database) {
        return new JdbcTemplate(new DriverManagerDataSource(
                requireNonNull(database.get("spring.datasource.url")),
                requireNonNull(database.get("spring.datasource.username")),
                requireNonNull(database.get("spring.datasource.password"))));
    }
}
