package io.protean.internal.postgres.erasure;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.protean.Erasure;
import io.protean.internal.delivery.process.ProcessStore;
import io.protean.internal.erasure.StoredCopies;
import io.protean.internal.model.DomainName;
import io.protean.internal.persistence.eventsourcing.ErasureEpoch;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.support.text.StorableText;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Every copy of one domain's data in PostgreSQL. */
public record PostgresStoredCopies(Sql sql, EraserTurn turn, DomainName domain) implements StoredCopies {

    private static final int LOG_ROWS = 1000;
    private static final int MOST_CONFLICTS = 50;

    private static final String LOG = """
            select *, case when kind = 'COMMAND' then ${schema}.histories_of(log_row) end as histories
            from ${schema}.read_log(?, ?, ?, ?, null, null, ?, ?)
            """;

    /** An open breaker's cause does not say which message it is from. */
    private static final String BREAKERS = """
            update ${schema}.subscriptions set breaker_cause = ? where name = any (?) and breaker_cause is not null
            """;

    private static final String SUSPEND = """
            update ${schema}.erasers e set epoch = epoch | 1
            where domain = ? and (epoch % 2 = 1 or exists (select from ${schema}.erased_streams where domain = e.domain))
            """;
    private static final String DELETE_SNAPSHOTS = """
            with erased as (delete from ${schema}.erased_streams where domain = ? returning stream)
            delete from ${schema}.snapshots where stream in (select stream from erased)
            """;

    /** The clock keeps an epoch that a restore has taken back from being used twice. */
    private static final String RESUME = """
            update ${schema}.erasers set epoch = greatest((epoch | 1) + 1, 2 * (date_part('epoch', now()) * 1000)::bigint)
            where domain = ?
            """;

    private record Logged(long row, long position, @Nullable Copy copy) {}

    private record Kept(List<String> key, Copy copy) {}

    @Override
    public long endOfLog() {
        return sql.of("select ${schema}.end_of_log()").query(Long.class).single();
    }

    @Override
    public long rewriteLog(long after, long through, Set<String> types, Rewrite rewrite) {
        List<Logged> page = untilUnchanged(
                () -> sql.of(
                                LOG,
                                after,
                                through,
                                domain.typePrefix(),
                                types.toArray(String[]::new),
                                LOG_ROWS,
                                Sql.BATCH_BYTES)
                        .query((row, number) -> logged(row))
                        .list(),
                logged -> logged.copy() == null
                        || rewrite.apply(logged.copy())
                                .map(erased -> store(logged, erased))
                                .orElse(true));
        return page.get(page.size() - 1).row();
    }

    @Override
    public List<String> rewrite(Place place, List<String> after, Scope scope, Rewrite rewrite) {
        PlaceStatements statements = PlaceStatements.of(place);
        Object start = after.toArray(String[]::new);
        Object streams = place == Place.RESULTS ? scope.streams().toArray(String[]::new) : new String[0];
        List<Kept> page = untilUnchanged(
                () -> sql.of(
                                statements.read(),
                                start,
                                domain.normalized(),
                                domain.typePrefix(),
                                streams,
                                scope.limit(),
                                Sql.BATCH_BYTES)
                        .query((row, number) -> kept(place, row))
                        .list(),
                kept -> rewrite.apply(kept.copy())
                        .map(erased -> store(statements, kept, erased))
                        .orElse(true));
        return page.isEmpty() ? List.of() : page.get(page.size() - 1).key();
    }

    @Override
    public boolean hasOlderReplicas() {
        return sql.of(
                        "select exists (select from ${schema}.replicas r join ${schema}.deployments d on d.id = any (r.deployments)"
                                + " where r.expires_at > now() and coalesce(r.schema_version, 1) < 5 and d.subscription in (select ${schema}.subscriptions_of(?)))",
                        domain.normalized())
                .query(Boolean.class)
                .single();
    }

    @Override
    public Map<String, String> openTransactions() {
        Map<String, String> open = new HashMap<>();
        sql.of("select * from ${schema}.open_transactions()").query(row -> {
            open.put(row.getString("id"), "the transaction of PostgreSQL's process " + row.getInt("pid"));
        });
        return open;
    }

    @Override
    public void restart(Set<String> subscriptions) {
        Object names = subscriptions.toArray(String[]::new);
        turn.write("select ${schema}.restart_subscriptions(?)", names);
        turn.write(BREAKERS, Erasure.ERASED, names);
    }

    @Override
    public boolean suspendSnapshots() {
        return turn.write(SUSPEND, domain.normalized());
    }

    @Override
    public void deleteSnapshots() {
        turn.write(DELETE_SNAPSHOTS, domain.normalized());
    }

    @Override
    public Duration resumeSnapshots() {
        turn.write(RESUME, domain.normalized());
        return ErasureEpoch.NOTICED_WITHIN;
    }

    /** Reads a page again until all of its copies could be stored. Those that have been are by then left alone. */
    private static <T> List<T> untilUnchanged(Supplier<List<T>> read, Predicate<T> store) {
        for (int conflicts = 0; conflicts < MOST_CONFLICTS; conflicts++) {
            List<T> page = read.get();
            if (page.stream().filter(store.negate()).toList().isEmpty()) {
                return page;
            }
        }
        throw new IllegalStateException("A stored copy has changed each time between being read and being erased");
    }

    private static Logged logged(ResultSet row) throws SQLException {
        long position = row.getLong("log_position");
        byte[] body = row.getBytes("body");
        List<String> histories = row.getArray("histories") == null ? List.of() : Sql.strings(row, "histories");
        return new Logged(
                row.getLong("log_row"),
                position,
                body == null
                        ? null
                        : new Copy(
                                "The message at position " + position + " of the log",
                                "",
                                "",
                                null,
                                histories,
                                body,
                                ""));
    }

    private boolean store(Logged logged, Copy erased) {
        return turn.write(
                "select ${schema}.rewrite_message(?, ?, ?, ?, ?, ?)",
                domain.normalized(),
                logged.row(),
                logged.position(),
                new String(requireNonNull(logged.copy()).content(), UTF_8),
                erased.type(),
                new String(erased.content(), UTF_8));
    }

    private static Kept kept(Place place, ResultSet row) throws SQLException {
        String owner = row.getString("owner");
        List<String> about = Sql.strings(row, "about");
        ProcessStore.Key process =
                place == Place.PROCESS_STATES ? ProcessStore.Key.ofStored(owner, about.get(0)) : null;
        return new Kept(
                Sql.strings(row, "key"),
                new Copy(
                        row.getString("name"),
                        owner,
                        row.getString("type"),
                        process == null ? row.getString("tenant") : process.tenant(),
                        process == null ? about : List.of(process.id()),
                        row.getBytes("content"),
                        row.getString("cause")));
    }

    private boolean store(PlaceStatements statements, Kept kept, Copy erased) {
        Object key = kept.key().toArray(String[]::new);
        Copy was = kept.copy();
        return turn.write(
                statements.write(),
                key,
                was.content(),
                was.cause(),
                StorableText.printable(erased.type()),
                erased.content(),
                erased.cause());
    }
}
