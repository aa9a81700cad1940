package io.protean.internal.postgres.delivery;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.inbox.IncompleteLogException;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.postgres.connection.Sql;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.postgresql.util.PSQLException;
import org.springframework.dao.DataAccessException;

/** Replays in PostgreSQL. */
public record PostgresReplays(Sql transactional, Sql autonomous) implements Replays {
    /** A read looks at no more rows of the log than this, however few of them it wants. */
    private static final int LONGEST_SCAN = 20_000;

    private static final String INCOMPLETE_LOG = "PT003";

    private static final String FINISH = """
            update ${schema}.replays r set finished = true
            where r.subscription = ? and (r.finished or r.cleared_by is null
              and r.through <= all (select unnest(handled) from ${schema}.feeds where id = r.feed_id))
            """;

    @Override
    public long rebuild(List<String> subscriptions, boolean acceptsIncompleteLog) {
        Object names = subscriptions.toArray(String[]::new);
        return needingWholeLog(() -> autonomous
                .of("select ${schema}.rebuild(?, ?)", names, acceptsIncompleteLog)
                .query(Long.class)
                .single());
    }

    @Override
    public Optional<Replay> find(String subscription) {
        return find(autonomous, subscription);
    }

    @Override
    public void fence(Lease lease) {
        PostgresInbox.fenced(
                lease,
                () -> transactional
                        .marking("select ${schema}.fence(?, ?)", lease.id(), lease.epoch())
                        .query()
                        .singleRow());
    }

    @Override
    public void markCleared(String subscription) {
        transactional
                .of("update ${schema}.replays set cleared_by = null where cleared_by = ?", subscription)
                .update();
    }

    @Override
    public Page read(String subscription, long after, Set<String> names, int max) {
        List<Outbox.Entry> rows = autonomous
                .of(
                        "select * from ${schema}.read_replay(?, ?, ?, ?, ?, ?)",
                        subscription,
                        after,
                        names.toArray(String[]::new),
                        max,
                        LONGEST_SCAN,
                        Sql.BATCH_BYTES)
                .query((row, number) -> new Outbox.Entry(
                        row.getLong("log_position"), row.getString("message_id"), row.getBytes("body")))
                .list();
        // The last row only says where the read ended.
        return new Page(
                rows.subList(0, rows.size() - 1), rows.get(rows.size() - 1).position());
    }

    @Override
    public boolean finish(String subscription) {
        return autonomous.of(FINISH, subscription).update() > 0;
    }

    static Optional<Replay> find(Sql sql, String subscription) {
        return sql.of("select * from ${schema}.replay_states where subscription = ?", subscription)
                .query((row, number) -> new Replay(
                        row.getLong("through"),
                        row.getLong("reached"),
                        row.getString("cleared_by"),
                        row.getBoolean("finished"),
                        row.getLong("dead_letters")))
                .optional();
    }

    /** Runs a statement that may start a replay. */
    static <R> R needingWholeLog(Supplier<R> statement) {
        try {
            return statement.get();
        } catch (DataAccessException failure) {
            if (failure.getCause() instanceof PSQLException refusal && INCOMPLETE_LOG.equals(refusal.getSQLState())) {
                throw new IncompleteLogException(Instant.parse(
                        requireNonNull(refusal.getServerErrorMessage()).getDetail()));
            }
            throw failure;
        }
    }
}
