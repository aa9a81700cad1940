package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.support.context.ApplicationClock;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** What is waiting in PostgreSQL. It counts the outbox and the held messages, and takes the rest from positions. */
public record PostgresBacklogs(Sql sql, String domain, ApplicationClock clock) implements Backlogs {
    /** The application's clock is compared in seconds, since a difference in days would vary with daylight saving time. */
    private static final String LANES = """
            with waiting as (select * from ${schema}.outbox_sizes() where broker = 'default'),
                 own_clock as (select make_interval(secs => coalesce(extract(epoch from now() - ?::timestamptz), 0)) as behind)
            select f.subscription, s.broker, s.name, coalesce(s.name <> s.category, false) as backfill, behind.lag,
                   held.held, held.dead, held.due, held.scheduled,
                   (select count(*) from ${schema}.dead_letters d where d.feed_id = f.id) as dead_letters,
                   coalesce(extract(epoch from greatest(interval '0', now() - least(held.really_due_since,
                       (select created_at + own_clock.behind from ${schema}.message_log
                        where behind.lag > 0 and position = least(w.oldest,
                           (select message from ${schema}.stream_entries e
                            where e.stream_id = s.id and e.position = done.through + 1)))))), 0) as lag_seconds,
                   concat_ws('/', done.total, marks.ahead, held.due_since, held.attempts,
                       (select max(marked_at) from ${schema}.inbox i where i.feed_id = f.id and i.position = 0)) as progress,
                   coalesce((select h.id || '/' || h.attempts - (h.state = 'RUNNING')::integer from ${schema}.held_messages h
                             where h.feed_id = f.id and h.due_at <= now() + interval '1 second' and h.cause <> ''
                             order by h.id limit 1), '') as failing
            from own_clock, ${schema}.feeds f join ${schema}.streams s on s.id = f.stream_id
                 left join waiting w on not s.is_foreign and w.stream = s.name
                 left join ${schema}.replays r on r.feed_id = f.id and not r.finished,
                 lateral (select min(p) as through, sum(p) as total from unnest(f.handled) p) done,
                 lateral (select count(*) as ahead from ${schema}.inbox i
                          where i.feed_id = f.id and i.position > done.through) marks,
                 lateral (select case when not s.is_foreign
                                          then greatest(0, s.head - done.through - marks.ahead) + coalesce(w.events, 0)
                                      when r.through is not null then greatest(1, r.through - done.through)
                                      when s.broker = '(database)' then 0 end as lag) behind,
                 lateral (select count(*) filter (where not later and not dead) as held, count(*) filter (where later) as scheduled,
                                 count(*) filter (where dead) as dead,
                                 count(*) filter (where real_due <= now()) as due,
                                 min(due_at) filter (where real_due <= now()) as due_since,
                                 min(real_due) filter (where real_due <= now()) as really_due_since,
                                 sum(attempts) filter (where real_due <= now()) as attempts
                          from (select due_at, real_due, attempts, coalesce(real_due > now(), false) and untried as later,
                                       held_messages.state = 'DEAD' as dead
                                from ${schema}.held_messages,
                                    lateral (select attempts = 0 and cause = '' as untried) state,
                                    lateral (select due_at + case when untried and s.broker = '(database)' and s.name = 'scheduled'
                                                                  then own_clock.behind else interval '0' end as real_due) shifted
                                where feed_id = f.id) h) held
            where f.subscription in (select ${schema}.subscriptions_of(?))
            order by f.subscription, s.name
            """;

    private static final String OWNERS = """
            select l.subscription, array_agg(coalesce(s.live_owner, '') order by l.partition) as owners
            from ${schema}.leases l join ${schema}.lease_states s using (id)
            where l.subscription in (select ${schema}.subscriptions_of(?)) group by l.subscription
            """;

    private static final String OUTBOX = """
            with waiting as (select broker, stream as name, events, oldest from ${schema}.outbox_sizes()),
                 numbered as (select s.broker, s.name, s.head, s.published, s.head - s.pruned as kept,
                                (select count(*) from ${schema}.parked_events p where p.stream_id = s.id) as parked,
                                coalesce((select refusal from ${schema}.publishers p where p.stream_id = s.id),
                                         (select cause from ${schema}.parked_events p where p.stream_id = s.id and cause is not null
                                          order by position limit 1)) as refusal,
                                     s.broker <> 'default' or state.groups <> '{}' as has_broker,
                                     (select message from ${schema}.stream_entries e
                                      where e.stream_id = s.id and e.position = s.published + 1) as oldest
                              from ${schema}.streams s join ${schema}.stream_states state using (id) where not s.is_foreign)
            select broker, name, case when n.head > n.published or n.parked > 0 then n.refusal end as refusal,
                   coalesce(w.events, 0) + case when n.has_broker then n.head - n.published + n.parked else 0 end as pending,
                   coalesce(n.head, 0) as head, coalesce(n.kept, 0) as kept,
                   (select created_at from ${schema}.message_log
                    where position = least(w.oldest, case when n.has_broker then n.oldest end)) as oldest,
                   least(w.oldest, case when n.has_broker then n.oldest end) as oldest_position
            from waiting w full join numbered n using (broker, name) where starts_with(name, ? || '::') order by broker, name
            """;

    @Override
    public List<Lane> lanes() {
        return sql.of(LANES, clock.ownTime(), domain)
                .query((row, number) -> new Lane(
                        row.getString("subscription"),
                        row.getString("broker"),
                        row.getString("name"),
                        row.getBoolean("backfill"),
                        row.getObject("lag") == null ? null : row.getLong("lag"),
                        row.getDouble("lag_seconds"),
                        row.getLong("held"),
                        row.getLong("dead"),
                        row.getLong("due"),
                        row.getLong("scheduled"),
                        row.getLong("dead_letters"),
                        row.getString("progress"),
                        row.getString("failing")))
                .list();
    }

    @Override
    public Map<String, List<String>> owners() {
        return sql
                .of(OWNERS, domain)
                .query((row, number) -> Map.entry(row.getString("subscription"), Sql.strings(row, "owners")))
                .list()
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    @Override
    public List<StreamStatus> outbox() {
        return sql.of(OUTBOX, domain)
                .query((row, number) -> new StreamStatus(
                        row.getString("broker"),
                        row.getString("name"),
                        row.getLong("pending"),
                        row.getObject("oldest") == null ? null : Sql.instant(row, "oldest"),
                        row.getLong("oldest_position"),
                        row.getLong("head"),
                        row.getLong("kept"),
                        row.getString("refusal")))
                .list();
    }
}
