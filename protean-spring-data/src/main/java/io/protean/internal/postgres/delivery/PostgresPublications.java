package io.protean.internal.postgres.delivery;

import static io.protean.internal.postgres.delivery.PostgresOutbox.ON_TIMELINE;

import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.delivery.topic.Publications;
import io.protean.internal.postgres.connection.Sql;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns and parked events in PostgreSQL. Each change is one statement, so a frozen replica holds no lock. */
public final class PostgresPublications implements Publications {

    private static final String TAKE = """
            insert into ${schema}.publishers as p (stream_id, owner, owned_until) values (?, ?, now() + ?::interval)
            on conflict (stream_id) do update set owner = excluded.owner, owned_until = excluded.owned_until
            where p.owner is null or p.owner = excluded.owner or p.owned_until < now()
            """;

    private static final String STANDING = """
            select s.*, exists (select from ${schema}.parked_events where stream_id = s.id) as has_parked
            from ${schema}.stream_states s where s.id = ?
            """;

    /** The first update locks the turn, so whoever takes it next waits, and then reads the position that this has left. */
    private static final String ADVANCE = """
            with turn as (
                update ${schema}.publishers set refusal = null where stream_id = ? and owner = ? returning stream_id),
            moved as (
                update ${schema}.streams s set published = ? from turn
                where s.id = turn.stream_id and s.published = ? and s.head >= ? and %s
                returning s.id),
            parked as (
                insert into ${schema}.parked_events (stream_id, position, ordering_key, message_id, cause, retry_at)
                select moved.id, e.position, e.key, e.message_id, e.cause,
                       now() + case when e.cause is null then interval '0' else ?::interval end
                from moved, unnest(?::bigint[], ?::bigint[], ?::text[], ?::text[]) e (position, key, message_id, cause))
            select count(*) from moved
            """.formatted(ON_TIMELINE);

    /** It steps from key to key through the index, since one aggregate may have any number of events behind its first. */
    private static final String DUE = """
            with recursive firsts as (
                (select ordering_key, retry_at from ${schema}.parked_events where stream_id = ?
                 order by ordering_key, position limit 1)
                union all
                select next.* from firsts, lateral (
                    select ordering_key, retry_at from ${schema}.parked_events
                    where stream_id = ? and ordering_key > firsts.ordering_key order by ordering_key, position limit 1) next)
            select * from ${schema}.parked_events
            where stream_id = ?
              and ordering_key = (select ordering_key from firsts where retry_at <= now() order by retry_at limit 1)
            order by position limit ?
            """;

    /** The broker has answered about a single event, so it no longer refuses the whole stream. */
    private static final String ANSWERED =
            "with answered as (update ${schema}.publishers set refusal = null where stream_id = ? and refusal is not null) ";

    private final Sql sql;
    private final String domain;

    public PostgresPublications(Sql autonomous, String domain) {
        this.sql = autonomous;
        this.domain = domain;
    }

    @Override
    public String originOf(int streamId) {
        return sql.of(
                        "select left(encode(sha256(convert_to(extract(epoch from created_at)::text, 'UTF8')), 'hex'), 8)"
                                + " from ${schema}.streams where id = ?",
                        streamId)
                .query(String.class)
                .single();
    }

    /** Two statements, so that the second sees what the former owner committed while the first waited for it. */
    @Override
    public Standing take(Turn turn) {
        boolean ours =
                sql.of(TAKE, turn.streamId(), turn.replica(), turn.timeout().toString())
                                .update()
                        > 0;
        return sql.of(STANDING, turn.streamId())
                .query((row, number) -> new Standing(Numbering.streamOf(row), ours, row.getBoolean("has_parked")))
                .single();
    }

    @Override
    public void renew(String replica, Duration timeout) {
        sql.of(
                        "update ${schema}.publishers set owned_until = now() + ?::interval where stream_id in"
                                + " (select stream_id from ${schema}.publishers where owner = ? order by stream_id for update)",
                        timeout.toString(),
                        replica)
                .update();
    }

    @Override
    public void release(Turn turn, @Nullable String refusal) {
        sql.of(
                        "update ${schema}.publishers set owner = null, refusal = coalesce(?::text, refusal) where stream_id = ? and owner = ?",
                        refusal,
                        turn.streamId(),
                        turn.replica())
                .update();
    }

    @Override
    public boolean advance(Turn turn, OutboxStream from, long through, List<Parked> parked, Duration retryAfter) {
        return sql.of(
                                ADVANCE,
                                from.id(),
                                turn.replica(),
                                through,
                                from.published(),
                                through,
                                from.id(),
                                from.timeline(),
                                retryAfter.toString(),
                                parked.stream().mapToLong(Parked::position).toArray(),
                                parked.stream().mapToLong(Parked::key).toArray(),
                                parked.stream().map(Parked::messageId).toArray(String[]::new),
                                parked.stream().map(Parked::cause).toArray(String[]::new))
                        .query(Long.class)
                        .single()
                > 0;
    }

    @Override
    public Set<Long> parkedKeys(int streamId, List<Long> keys) {
        return sql.of(
                        "select key from unnest(?::bigint[]) key, lateral (select from ${schema}.parked_events"
                                + " where stream_id = ? and ordering_key = key limit 1) first",
                        arrayOf(keys),
                        streamId)
                .query((row, number) -> row.getLong(1))
                .set();
    }

    @Override
    public List<Parked> due(int streamId, int max) {
        return sql.of(DUE, streamId, streamId, streamId, max)
                .query((row, number) -> new Parked(
                        row.getLong("position"),
                        row.getLong("ordering_key"),
                        row.getString("message_id"),
                        row.getString("cause")))
                .list();
    }

    @Override
    public void postpone(OutboxStream stream, long position, String cause, Duration retryAfter) {
        sql.of(
                        ANSWERED + "update ${schema}.parked_events set cause = ?, retry_at = now() + ?::interval"
                                + " where stream_id = ? and position = ? and " + ON_TIMELINE,
                        stream.id(),
                        cause,
                        retryAfter.toString(),
                        stream.id(),
                        position,
                        stream.id(),
                        stream.timeline())
                .update();
    }

    @Override
    public void unpark(OutboxStream stream, List<Long> positions) {
        sql.of(
                        ANSWERED + "delete from ${schema}.parked_events where stream_id = ? and position = any (?) and "
                                + ON_TIMELINE,
                        stream.id(),
                        stream.id(),
                        arrayOf(positions),
                        stream.id(),
                        stream.timeline())
                .update();
    }

    @Override
    public boolean skip(String messageId) {
        return sql.of(
                                "delete from ${schema}.parked_events p using ${schema}.streams s"
                                        + " where s.id = p.stream_id and starts_with(s.name, ? || '::') and p.message_id = ? and p.cause is not null",
                                domain,
                                messageId)
                        .update()
                > 0;
    }

    private static long[] arrayOf(List<Long> numbers) {
        return numbers.stream().mapToLong(Long::longValue).toArray();
    }
}
