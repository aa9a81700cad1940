package io.protean.starter;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import javax.sql.DataSource;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.support.JdbcTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;

/** A copy of all rows and sequences of a database, in a schema beside them. It needs no tool from outside. */
final class Backup {

    static final String TABLES =
            "select format('%I.%I', schemaname, tablename) from pg_tables where schemaname in ('public', 'protean_system')";

    /** A session looks for a deadlock only once, and so misses one that the restore's next lock brings about. */
    private static final String END_WAITING_BLOCKERS = """
        select pg_terminate_backend(pid) from pg_stat_activity
        where pid = any (pg_blocking_pids(?)) and wait_event_type = 'Lock'
        """;

    private final JdbcClient sql;
    private final TransactionTemplate transactions;
    private final List<String> tables;

    Backup(Map<String, String> servers) {
        DataSource database = Servers.dataSource(servers);
        sql = JdbcClient.create(database);
        transactions = new TransactionTemplate(new JdbcTransactionManager(database));
        tables = sql.sql(TABLES).query(String.class).list();
        transactions.executeWithoutResult(status -> {
            run("set transaction isolation level repeatable read");
            run("drop schema if exists backup cascade; create schema backup");
            tables.forEach(table -> run("create table " + copyOf(table) + " as table " + table));
            run("create table backup.sequences as select * from pg_sequences where last_value is not null");
        });
    }

    /**
     * Puts the rows back in one transaction, whoever else is at work.
     *
     * @param before is asked once all others are locked out
     */
    <R> R restore(Function<JdbcClient, R> before) {
        return transactions.execute(status -> restoreWithLocks(before));
    }

    static String copyOf(String table) {
        return "backup." + table.replace('.', '_');
    }

    private <R> R restoreWithLocks(Function<JdbcClient, R> before) {
        // The role switches foreign keys off.
        run("set local deadlock_timeout = '1min'; set local session_replication_role = replica");
        lockAll();
        R result = before.apply(sql);
        for (String table : tables) {
            String columns = sql.sql("select string_agg(quote_ident(attname), ', ') from pg_attribute"
                            + " where attrelid = ?::regclass and attnum > 0 and attgenerated = '' and not attisdropped")
                    .param(table)
                    .query(String.class)
                    .single();
            run("delete from %1$s; insert into %1$s (%2$s) overriding system value select %2$s from %3$s"
                    .formatted(table, columns, copyOf(table)));
        }
        sql.sql("select setval(format('%I.%I', schemaname, sequencename), last_value) from backup.sequences")
                .query(row -> {});
        return result;
    }

    private void lockAll() {
        int restorer = sql.sql("select pg_backend_pid()").query(Integer.class).single();
        AtomicBoolean locking = new AtomicBoolean(true);
        CompletableFuture<?> clearing = Threads.start(() -> {
            while (locking.get()) {
                sql.sql(END_WAITING_BLOCKERS).param(restorer).query(row -> {});
                LockSupport.parkNanos(100_000_000);
            }
            return null;
        });
        try {
            run("lock " + String.join(", ", tables));
        } finally {
            locking.set(false);
            clearing.join();
        }
    }

    private void run(String statements) {
        sql.sql(statements).update();
    }
}
