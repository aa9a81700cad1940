package io.protean.internal.postgres.delivery;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.broker.CuttingConsumer;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.HeldMessage;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.LeaseLostException;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.support.context.ApplicationClock;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.support.SqlBinaryValue;

/** The inbox in PostgreSQL. Each call that takes a lease passes the schema's fence in the same statement. */
public final class PostgresInbox implements Inbox {

    private static final String LEASE_LOST = "PT001";

    private static final String HOLD = """
            insert into ${schema}.held_messages (feed_id, ordering_key, due_at, attempts, state, message_id, entry_id, cause, body)
            values (?, ?, ?::timestamptz, ?, ?, ?, ?, ?, ?)
            """;

    private static final String DUE = """
            select id, feed_id, ordering_key, message_id, entry_id, attempts, state, cause, octet_length(body) as size,
                   case when entry_id is not null and octet_length(body) > ? then substring(body for ?) else body end as body
            from (select *, sum(octet_length(body)) over (order by due_at, id) - octet_length(body) as before
                  from %s) sized
            where before < ? order by due_at, id
            """;

    private static final String DUE_BY_THE_SYSTEM =
            DUE.formatted("${schema}.scheduled_messages(?, ?, ?, ?, ?) where due_at <= ?");
    private static final String DUE_BY_TWO_CLOCKS = DUE.formatted("${schema}.due_messages(?, ?, ?, ?, ?, ?, ?, ?)");

    private final Sql transactional;
    private final Sql autonomous;
    private final String domain;
    private final ApplicationClock clock;

    public PostgresInbox(Sql transactional, Sql autonomous, String domain, ApplicationClock clock) {
        this.clock = clock;
        this.domain = domain;
        this.transactional = transactional;
        this.autonomous = autonomous;
    }

    @Override
    public List<Claim> claim(Lease lease, List<Delivery> deliveries) {
        return fenced(
                lease,
                () -> transactional
                        .marking(
                                "select * from ${schema}.claim(?, ?, ?, ?, ?, ?, ?)",
                                lease.id(),
                                lease.epoch(),
                                deliveries.get(0).feed().id(),
                                deliveries.stream()
                                        .mapToLong(Delivery::position)
                                        .toArray(),
                                deliveries.stream()
                                        .map(delivery -> delivery.position() == 0
                                                ? delivery.message().inboxId()
                                                : "")
                                        .toArray(String[]::new),
                                deliveries.stream().mapToLong(Delivery::key).toArray(),
                                deliveries.stream()
                                        .mapToInt(delivery -> delivery.home().id())
                                        .toArray())
                        .query((row, number) -> Claim.valueOf(row.getString(1)))
                        .list());
    }

    @Override
    public Set<Long> heldKeys(Feed feed, List<Delivery> deliveries) {
        long[] keys = deliveries.stream().mapToLong(Delivery::key).toArray();
        return transactional
                .of("select * from ${schema}.held_keys(?, ?)", feed.id(), keys)
                .query((row, number) -> row.getLong(1))
                .set();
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
                        wholeBodyOf(delivery))
                .update();
    }

    /** The driver passes a stream on as it reads it, so an oversized entry is never in memory. */
    private static Object wholeBodyOf(Delivery delivery) {
        CuttingConsumer.Original original = delivery.original();
        return original == null
                ? delivery.body()
                : original.open()
                        .<Object>map(content -> new SqlBinaryValue(content, original.size()))
                        .orElse(delivery.body());
    }

    @Override
    public List<HeldMessage> due(Lease lease, Instant now, Set<Long> except, int max, SizeLimit limit) {
        List<Object> values = new ArrayList<>(List.of(
                limit.stamped().bytes(),
                SizeLimit.EXCERPT,
                feedIds(lease),
                lease.partition(),
                lease.partitions(),
                ids(except),
                max,
                now));
        Optional<Feed> onOwnClock = lease.feeds().stream()
                .filter(feed -> feed.kind() == Feed.Kind.SCHEDULE && !clock.isSystem())
                .findFirst();
        onOwnClock.ifPresent(schedule -> values.addAll(List.of(schedule.id(), clock.now())));
        values.add(Sql.BATCH_BYTES);
        return autonomous
                .of(onOwnClock.isPresent() ? DUE_BY_TWO_CLOCKS : DUE_BY_THE_SYSTEM, values.toArray())
                .query((row, number) -> heldMessage(row))
                .list();
    }

    @Override
    public List<HeldMessage> followers(HeldMessage message, int max) {
        return autonomous
                .of(
                        "select *, octet_length(body) as size from ${schema}.held_behind(?, ?, ?, ?, ?)",
                        message.feedId(),
                        message.key(),
                        message.id(),
                        max,
                        Sql.BATCH_BYTES)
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
                        .marking(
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
    public int release(Lease lease, List<HeldMessage> messages, Instant now) {
        return fenced(
                lease,
                () -> transactional
                        .marking(
                                "select ${schema}.release_in_order(?, ?, ?, ?)",
                                lease.id(),
                                lease.epoch(),
                                messages.stream().mapToLong(HeldMessage::id).toArray(),
                                now)
                        .query(Integer.class)
                        .single());
    }

    @Override
    public void deadLetter(Delivery delivery, GivingUp givingUp) {
        transactional.call(
                "select ${schema}.make_dead_letter(?, ?, ?, ?, ?, ?, ?, ?, ?)",
                requireNonNull(delivery.held()).id(),
                givingUp.time(),
                givingUp.attempts().count(),
                // The first release would mirror it on the other service's own queue.
                givingUp.mirrored() && !delivery.feed().foreign(),
                delivery.type(),
                delivery.tenant(),
                givingUp.replica(),
                givingUp.attempts().cause(),
                givingUp.holdsAggregate());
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
                        .of("select ${schema}.prune_inbox(?, ?::interval, ?)", domain, foreignRetention.toString(), max)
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
                row.getLong("size"),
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
