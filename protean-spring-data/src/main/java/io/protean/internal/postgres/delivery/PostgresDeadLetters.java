package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.broker.Excerpt;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.deadletter.StoredLetter;
import io.protean.internal.model.message.Destination;
import io.protean.internal.postgres.connection.Sql;
import jakarta.persistence.criteria.Selection;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.springframework.util.DigestUtils;

/** Dead letters in PostgreSQL. */
public final class PostgresDeadLetters implements DeadLetterStore {

    private static final String LETTERS = """
            ${schema}.dead_letters d join ${schema}.feeds f on f.id = d.feed_id join ${schema}.streams s on s.id = f.stream_id
            """;

    /** Only the first of each aggregate's letters is due. The others follow it, as they would have the first time. A trigger moves one that holds its aggregate back to its place. */
    private static final String REPLAY = """
            with replayed as (delete from ${schema}.dead_letters where id in (select d.id from %s) returning *)
            insert into ${schema}.held_messages (feed_id, ordering_key, due_at, attempts, state, message_id, entry_id, cause, body)
            select feed_id, ordering_key,
                   case when id = min(id) over (partition by feed_id, ordering_key) then ?::timestamptz end,
                   0, 'WAITING', message_id, entry_id, '', body
            from replayed order by id
            """;

    private static final String HOLDS = "exists (select from ${schema}.holding_letters where letter = d.id)";

    /** What waits is counted only for the letters of the page. */
    private static final String PAGE = """
            with page as materialized (
                select d.id, f.subscription, s.name, d.message_id, d.type, d.tenant, d.attempts, %s as cause, d.failed_at, d.entry_id,
                       d.replica, d.feed_id, d.ordering_key
                from %s)
            select d.*, case when place is not null then (
                       select count(*) from ${schema}.held_messages h
                       where h.feed_id = d.feed_id and h.ordering_key between d.ordering_key and d.ordering_key
                         and h.id > place and h.state <> 'DEAD')
                   end as waiting
            from page d left join ${schema}.holding_letters on letter = d.id order by d.id
            """;

    /** A stream whose last subscription was dropped has a mirror to be emptied. */
    private static final String MIRRORED = """
            select s.id, s.name, s.is_foreign, extract(epoch from s.created_at)::text as created,
                   count(d.id) as count, coalesce(sum(d.id), 0) as sum
            from ${schema}.streams s left join ${schema}.feeds f on f.stream_id = s.id
                 left join ${schema}.dead_letters d on d.feed_id = f.id and (d.mirrored or s.is_foreign)
            where s.broker = ? and (f.subscription in (select ${schema}.subscriptions_of(?))
                                    or f.id is null and s.broker = 'default' and starts_with(s.category, ? || '::'))
            group by s.id
            """;

    private static final String OWN = "f.subscription in (select ${schema}.subscriptions_of(?))";

    private static final String CLAIM_MAINTENANCE = """
        insert into ${schema}.dlq_maintenance as m (domain, last_run) values (?, now())
        on conflict (domain) do update set last_run = now() where m.last_run <= now() - ?::interval
        """;

    private final Sql sql;
    private final String domain;

    /** The tables with the conditions of a selection, and their values. */
    private record From(String clause, List<Object> values) {

        Object[] and(Object... more) {
            return Stream.concat(values.stream(), Stream.of(more)).toArray();
        }
    }

    public PostgresDeadLetters(Sql autonomous, String domain) {
        this.domain = domain;
        this.sql = autonomous;
    }

    @Override
    public List<StoredLetter> list(Selection selection, long offset, int limit) {
        From from = from(selection);
        return letters("d.cause", from.clause() + " order by d.id offset ? limit ?", from.and(offset, limit));
    }

    @Override
    public List<StoredLetter> headlines(Selection selection, long after, int limit) {
        From from = from(selection);
        return letters(
                "split_part(d.cause, E'\\n', 1)",
                from.clause() + " and d.id > ? order by d.id limit ?",
                from.and(after, limit));
    }

    @Override
    public long count(Selection selection) {
        From from = from(selection);
        return sql.of("select count(*) from " + from.clause(), from.and())
                .query(Long.class)
                .single();
    }

    @Override
    public Optional<Excerpt> read(long id, int offset, int max) {
        return sql.of(
                        "select substring(body from ? for ?), octet_length(body) from " + LETTERS
                                + " where d.id = ? and " + OWN,
                        offset + 1,
                        max,
                        id,
                        domain)
                .query((row, number) -> new Excerpt(row.getBytes(1), row.getLong(2)))
                .optional();
    }

    @Override
    public long replay(Selection selection, Instant now) {
        From from = from(selection);
        return OperatorWrites.run(
                () -> sql.of(REPLAY.formatted(from.clause()), from.and(now)).update());
    }

    @Override
    public long delete(Selection selection, int max) {
        From from = from(selection);
        return OperatorWrites.run(() -> sql.of(
                        "delete from ${schema}.dead_letters where id in (select d.id from " + from.clause()
                                + " limit ?)",
                        from.and(max))
                .update());
    }

    @Override
    public List<String> subscriptions() {
        return sql.of("select name from ${schema}.subscriptions_of(?) name order by name", domain)
                .query((row, number) -> row.getString(1))
                .list();
    }

    @Override
    public List<Depth> depths() {
        return sql.of(
                        "select f.subscription, s.name, s.is_foreign and s.broker <> ?, count(*) from " + LETTERS
                                + " where " + OWN + " group by 1, 2, 3 order by 1, 2",
                        Destination.NO_BROKER,
                        domain)
                .query((row, number) ->
                        new Depth(row.getString(1), row.getString(2), row.getBoolean(3), row.getLong(4)))
                .list();
    }

    @Override
    public boolean claimMaintenance(Duration interval) {
        return sql.of(CLAIM_MAINTENANCE, domain, interval.toString()).update() > 0;
    }

    @Override
    public List<Mirrored> mirrored(String broker) {
        return sql.of(MIRRORED, broker, domain, domain)
                .query((row, number) -> new Mirrored(
                        row.getInt("id"),
                        row.getString("name"),
                        row.getBoolean("is_foreign"),
                        originOf(row.getString("created")),
                        new Mirror.Fingerprint(row.getLong("count"), row.getLong("sum"))))
                .list();
    }

    @Override
    public List<Long> mirroredIds(int streamId, long after, int max) {
        return ids(
                "select d.id from " + LETTERS + " where " + OWN
                        + " and s.id = ? and (d.mirrored or s.is_foreign) and d.id > ? order by d.id limit ?",
                domain,
                streamId,
                after,
                max);
    }

    @Override
    public Set<Long> existing(List<Long> ids) {
        Object candidates = ids.stream().mapToLong(Long::longValue).toArray();
        return Set.copyOf(ids("select id from ${schema}.dead_letters where id = any (?)", candidates));
    }

    @Override
    public void withholdFromWriter(int streamId) {
        sql.of(
                        "update ${schema}.dead_letters set mirrored = false"
                                + " where mirrored and feed_id in (select id from ${schema}.feeds where stream_id = ?)",
                        streamId)
                .update();
    }

    private List<StoredLetter> letters(String cause, String from, Object[] values) {
        return sql.of(PAGE.formatted(cause, from), values)
                .query((row, number) -> new StoredLetter(
                        row.getLong("id"),
                        row.getString("subscription"),
                        row.getString("name"),
                        row.getString("message_id"),
                        row.getString("type"),
                        row.getString("tenant"),
                        row.getInt("attempts"),
                        row.getString("cause"),
                        Sql.instant(row, "failed_at"),
                        row.getString("entry_id"),
                        row.getString("replica"),
                        row.getObject("waiting", Long.class)))
                .list();
    }

    private List<Long> ids(String query, Object... parameters) {
        return sql.of(query, parameters).query((row, number) -> row.getLong(1)).list();
    }

    /** It names a mirror's index in Redis, in every release. The server may have no MD5. */
    private static String originOf(String created) {
        return DigestUtils.md5DigestAsHex(created.getBytes(StandardCharsets.UTF_8))
                .substring(0, 12);
    }

    private From from(Selection selection) {
        Map<String, Object> conditions = new LinkedHashMap<>();
        conditions.put(" and " + OWN, domain);
        Optional.ofNullable(selection.ids())
                .map(ids -> ids.stream().mapToLong(Long::longValue).toArray())
                .ifPresent(ids -> conditions.put(" and d.id = any (?)", ids));
        Optional.ofNullable(selection.subscription())
                .ifPresent(name -> conditions.put(" and f.subscription = ?", name));
        Optional.ofNullable(selection.stream()).ifPresent(name -> conditions.put(" and s.name = ?", name));
        Optional.ofNullable(selection.failedBefore())
                .ifPresent(time -> conditions.put(" and d.failed_at < ? and not " + HOLDS, time));
        return new From(
                LETTERS + " where true" + String.join("", conditions.keySet()), List.copyOf(conditions.values()));
    }
}
