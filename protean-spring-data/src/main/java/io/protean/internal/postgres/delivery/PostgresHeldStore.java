package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.control.HeldStore;
import io.protean.internal.delivery.control.Label;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.postgres.connection.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The held messages in PostgreSQL, as an operator reaches them. */
public record PostgresHeldStore(Sql sql, String domain) implements HeldStore {

    private static final String OWN = """
            ${schema}.held_messages h join ${schema}.feeds f on f.id = h.feed_id join ${schema}.streams s on s.id = f.stream_id
            where h.state <> 'DEAD' and f.subscription in (select ${schema}.subscriptions_of(?))
            """;

    private static final String OF_SUBSCRIPTION = "f.subscription = coalesce(?::text, f.subscription)";

    /** The page is chosen first, so that no body is sorted. */
    private static final String PAGE = """
            with page as materialized (
                select h.id, f.subscription, s.broker = '(database)' and s.name = 'scheduled' as scheduled,
                       s.broker = '(database)' and s.name = 'scheduled' and h.attempts = 0 and h.cause = '' as later
                from %s and %%s order by later, h.id offset ? limit ?)
            select page.*, h.message_id, h.attempts, h.state, split_part(h.cause, E'\\n', 1) as cause, h.due_at, first.id as first,
                   case when octet_length(h.body) <= 8192 then h.body end as body,
                   holding.letter
            from page join ${schema}.held_messages h using (id)
                 cross join ${schema}.first_held(h.feed_id, h.ordering_key) first (id)
                 left join ${schema}.holding_letters holding on holding.place = first.id
            order by later, page.id
            """.formatted(OWN);

    @Override
    public List<Waiting> list(@Nullable String subscription, long offset, int limit) {
        return sql.of(PAGE.formatted(OF_SUBSCRIPTION), domain, subscription, offset, limit)
                .query((row, number) -> waitingIn(row))
                .list();
    }

    @Override
    public long count(@Nullable String subscription) {
        return sql.of("select count(*) from " + OWN + " and " + OF_SUBSCRIPTION, domain, subscription)
                .query(Long.class)
                .single();
    }

    @Override
    public Optional<Waiting> find(long id) {
        return sql.of(PAGE.formatted("h.id = ?"), domain, id, 0, 1)
                .query((row, number) -> waitingIn(row))
                .optional();
    }

    @Override
    public Optional<byte[]> body(long id, int mostBytes) {
        return sql.of(
                        "select body from ${schema}.held_messages where id = ? and octet_length(body) <= ?",
                        id,
                        mostBytes)
                .query((row, number) -> row.getBytes(1))
                .optional();
    }

    @Override
    public void makeDue(long id, Instant now) {
        OperatorWrites.run(() -> sql.of(
                        "update ${schema}.held_messages set due_at = ? where id = ? and due_at > ? and state = 'WAITING'",
                        now,
                        id,
                        now)
                .update());
    }

    @Override
    public boolean giveUp(long id, Label label, String causeIfNone, Instant now) {
        return OperatorWrites.run(() -> sql.of(
                        "select ${schema}.give_up_held(?, ?, ?, ?, ?, ?, ?)",
                        id,
                        label.type(),
                        label.tenant(),
                        !label.aggregate().isEmpty(),
                        OPERATOR,
                        causeIfNone,
                        now)
                .query(Boolean.class)
                .single());
    }

    private static Waiting waitingIn(ResultSet row) throws SQLException {
        return new Waiting(
                row.getLong("id"),
                row.getString("subscription"),
                row.getString("message_id"),
                new Attempts(
                        row.getInt("attempts"), Attempts.State.valueOf(row.getString("state")), row.getString("cause")),
                row.getObject("due_at") == null ? null : Sql.instant(row, "due_at"),
                row.getBoolean("scheduled"),
                row.getLong("first"),
                row.getObject("letter", Long.class),
                row.getBytes("body"));
    }
}
