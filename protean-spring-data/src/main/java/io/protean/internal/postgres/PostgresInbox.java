package io.protean.internal.postgres;

import io.protean.internal.subscription.Attempts;
import io.protean.internal.subscription.Delivery;
import io.protean.internal.subscription.Feed;
import io.protean.internal.subscription.HeldMessage;
import io.protean.internal.subscription.Inbox;
import io.protean.internal.subscription.Lease;
import io.protean.internal.subscription.LeaseLostException;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;

/** The inbox in PostgreSQL. Each call that takes a lease passes the schema's fence in the same statement. */
final class PostgresInbox implements Inbox {

    private static final String LEASE_LOST = "PT001";

    private static final String HOLD = """
            insert into ${schema}.held_messages (feed_id, ordering_key, due_at, attempts, state, message_id, entry_id, cause, body)
            values (?, ?, ?::timestamptz, ?, ?, ?, ?, ?, ?)
            """;

    private static final String DUE = """
            select * from (select *, sum(octet_length(body)) over (order by due_at, id) - octet_length(body) as before
                           from ${schema}.scheduled_messages(?, ?, ?, ?, ?) where due_at <= ?) sized
            where before < ? order by due_at, id
            """;

    private static final String BURY = """
            insert into ${schema}.dead_letters (feed_id, ordering_key, failed_at, attempts, mirrored, message_id, type,
                                                entry_id, replica, cause, body)
            values (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
            """;

    private final Sql transactional;
    private final Sql autonomous;

    PostgresInbox(Sql transactional, Sql autonomous) {
        this.transactional = transactional;
        this.autonomous = autonomous;
    }

    @Override
    public List<Claim> claim(Lease lease, List<Delivery> deliveries) {
        return fenced(
                lease,
                () -> transactional
                        .of(
                                "select * from ${schema}.claim(?, ?, ?, ?, ?, ?, ?)",
                                lease.id(),
                                lease.epoch(),
                                deliveries.get(0).feed().id(),
                                deliveries.stream()
                                        .mapToLong(Delivery::position)
                                        .toArray(),
                                deliveries.stream()
                                        .map(delivery -> delivery.position() == 0 ? delivery.messageId() : "")
                                        .toArray(String[]::new),
                                deliveries.stream().mapToLong(Delivery::key).toArray(),
                                deliveries.stream()
                                        .mapToInt(delivery -> delivery.home().id())
                                        .toArray())
                        .query((row, number) -> Claim.valueOf(row.getString(1)))
                        .list());
    }

    @Override
    public void hold(Delivery delivery, Attempts attempts, @Nullable Instant due) {
        transactional
                .of(
                        HOLD,
                        delivery.home().id(),
                        delivery.key(),
                        due,
                        attempts.count(),
                        attempts.state().name(),
                        delivery.messageId(),
                        delivery.entryId(),
                        attempts.cause(),
                        delivery.body())
                .update();
    }

    @Override
    public List<HeldMessage> due(Lease lease, Instant now, Set<Long> except, int max) {
        return autonomous
                .of(
                        DUE,
                        feedIds(lease),
                        lease.partition(),
                        lease.partitions(),
                        ids(except),
                        max,
                        now,
                        PostgresOutbox.BATCH_BYTES)
                .query((row, number) -> heldMessage(row))
                .list();
    }

    @Override
    public List<HeldMessage> followers(HeldMessage message, int max) {
        return autonomous
                .of(
                        "select * from ${schema}.held_behind(?, ?, ?, ?, ?)",
                        message.feedId(),
                        message.key(),
                        message.id(),
                        max,
                        PostgresOutbox.BATCH_BYTES)
                .query((row, number) -> heldMessage(row))
                .list();
    }

    @Override
    public Optional<Instant> nextDue(Lease lease, Set<Long> except) {
        return autonomous
                .of(
                        "select due_at from ${schema}.scheduled_messages(?, ?, ?, ?, 1)",
                        feedIds(lease),
                        lease.partition(),
                        lease.partitions(),
                        ids(except))
                .query((row, number) -> Sql.instant(row, "due_at"))
                .optional();
    }

    @Override
    public void update(Lease lease, HeldMessage message, Attempts attempts, Instant due) {
        fenced(
                lease,
                () -> transactional
                        .of(
                                "select ${schema}.update_held(?, ?, ?, ?, ?, ?, ?)",
                                lease.id(),
                                lease.epoch(),
                                message.id(),
                                attempts.count(),
                                attempts.state().name(),
                                attempts.cause(),
                                due)
                        .query()
                        .singleRow());
    }

    @Override
    public boolean release(Lease lease, HeldMessage message, Instant now) {
        return fenced(
                lease,
                () -> transactional
                        .of("select ${schema}.release_held(?, ?, ?, ?)", lease.id(), lease.epoch(), message.id(), now)
                        .query(Boolean.class)
                        .single());
    }

    @Override
    public void bury(Delivery delivery, Burial burial) {
        transactional
                .of(
                        BURY,
                        delivery.feed().id(),
                        delivery.key(),
                        burial.time(),
                        burial.attempts().count(),
                        burial.mirrored(),
                        delivery.messageId(),
                        delivery.type(),
                        delivery.entryId(),
                        burial.replica(),
                        burial.attempts().cause(),
                        delivery.body())
                .update();
    }

    @Override
    public void advance(Lease lease, Feed feed, long position) {
        fenced(
                lease,
                () -> autonomous
                        .of("select ${schema}.advance_feed(?, ?, ?, ?)", lease.id(), lease.epoch(), feed.id(), position)
                        .query()
                        .singleRow());
    }

    @Override
    public boolean prune(Duration foreignRetention, int max) {
        return autonomous
                        .of("select ${schema}.prune_inbox(?::interval, ?)", foreignRetention.toString(), max)
                        .query(Long.class)
                        .single()
                >= max;
    }

    static <R> R fenced(Lease lease, Supplier<R> statement) {
        try {
            return statement.get();
        } catch (DataAccessException failure) {
            if (failure.getCause() instanceof SQLException sql && LEASE_LOST.equals(sql.getSQLState())) {
                throw new LeaseLostException(lease);
            }
            throw failure;
        }
    }

    private static HeldMessage heldMessage(ResultSet row) throws SQLException {
        return new HeldMessage(
                row.getLong("id"),
                row.getInt("feed_id"),
                row.getLong("ordering_key"),
                row.getString("message_id"),
                row.getString("entry_id"),
                row.getBytes("body"),
                new Attempts(
                        row.getInt("attempts"),
                        Attempts.State.valueOf(row.getString("state")),
                        row.getString("cause")));
    }

    private static int[] feedIds(Lease lease) {
        return lease.feeds().stream().mapToInt(Feed::id).toArray();
    }

    private static long[] ids(Set<Long> ids) {
        return ids.stream().mapToLong(Long::longValue).toArray();
    }
}
