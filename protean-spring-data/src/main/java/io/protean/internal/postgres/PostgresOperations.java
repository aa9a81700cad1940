package io.protean.internal.postgres;

import io.protean.internal.deadletter.DeadLetterStore;
import io.protean.internal.history.HistoryStore;
import java.time.Instant;
import java.util.List;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** What an operator asks of the framework's tables. It needs no domain, and registers nothing. */
public final class PostgresOperations {
    private static final String SUBSCRIPTIONS = """
            select u.name, u.uses_broker, behind.entries + waiting.events as lag, held.retrying, held.scheduled,
                   array(select coalesce(s.live_owner, '') from ${schema}.lease_states s
                         join ${schema}.leases l using (id) where s.subscription = u.name order by l.partition) as owners,
                   (select count(*) from ${schema}.dead_letters d where d.feed_id = any (own.feeds)) as dead_letters,
                   exists (select from ${schema}.feeds f join ${schema}.streams s on s.id = f.stream_id
                           where f.subscription = u.name and s.is_foreign and s.broker <> '(database)') as is_foreign,
                   exists (select from ${schema}.replays r where r.subscription = u.name and not r.finished) as replaying
            from ${schema}.subscriptions u,
                 lateral (select array(select id from ${schema}.feeds where subscription = u.name) as feeds) own,
                 lateral (select coalesce(sum(s.head - done.through - (select count(*) from ${schema}.inbox i
                                              where i.feed_id = f.id and i.position > done.through)), 0) as entries
                          from ${schema}.feeds f join ${schema}.streams s on s.id = f.stream_id,
                               lateral (select min(p) as through from unnest(f.handled) p) done
                          where f.subscription = u.name and not s.is_foreign) behind,
                 lateral (select count(*) as events from ${schema}.outbox o
                          where o.broker = 'default' and o.category = any (u.categories)) waiting,
                 lateral (select count(*) filter (where not later) as retrying, count(*) filter (where later) as scheduled
                          from (select coalesce(due_at > now(), false) and attempts = 0 and cause = '' as later
                                from ${schema}.held_messages where feed_id = any (own.feeds)) h) held
            order by u.name
            """;

    private static final String OUTBOX = """
            with waiting as (select broker, stream as name, count(*) as events, min(message) as oldest
                             from ${schema}.outbox group by 1, 2),
                 numbered as (select s.broker, s.name, s.head, s.published, s.head - s.pruned as kept,
                                     s.broker <> 'default' or state.groups <> '{}' as has_broker,
                                     (select message from ${schema}.stream_entries e
                                      where e.stream_id = s.id and e.position = s.published + 1) as oldest
                              from ${schema}.streams s join ${schema}.stream_states state using (id) where not s.is_foreign)
            select broker, name, coalesce(w.events, 0) + case when n.has_broker then n.head - n.published else 0 end as pending,
                   coalesce(n.head, 0) as head, coalesce(n.kept, 0) as kept,
                   (select created_at from ${schema}.message_log
                    where position = least(w.oldest, case when n.has_broker then n.oldest end)) as oldest
            from waiting w full join numbered n using (broker, name) order by broker, name
            """;

    private static final String EVENTS =
            "select position, kind, body from ${schema}.message_log where kind = 'EVENT' and position >= ? and %s order by position limit ?";

    private final Sql sql;

    /**
     * One subscription as the database has it.
     *
     * @param owners the replica for each partition, or empty text where there is none
     * @param lag the events that it has not come to yet, or null if they are another service's
     * @param held the messages that are due or wait for another attempt, and those behind them
     * @param replaying whether it is going through the log, which its lag leaves out
     */
    public record SubscriptionStatus(
            String name,
            boolean usesBroker,
            List<String> owners,
            @Nullable Long lag,
            long held,
            long scheduled,
            long deadLetters,
            boolean replaying) {}

    /**
     * One stream's part of the outbox.
     *
     * @param pending the committed events that the relay has yet to pass on
     * @param kept the events that are kept until every subscription has handled them
     */
    public record StreamStatus(
            String broker,
            String stream,
            long pending,
            @Nullable Instant oldestPending,
            long head,
            long kept) {}

    public PostgresOperations(DataSource dataSource, Schema schema) {
        this.sql = Sql.autonomous(dataSource, schema);
    }

    public DeadLetterStore deadLetters() {
        return new PostgresDeadLetters(sql);
    }

    public HistoryStore history() {
        return new PostgresHistory(sql);
    }

    public List<SubscriptionStatus> subscriptions() {
        return sql.of(SUBSCRIPTIONS)
                .query((row, number) -> new SubscriptionStatus(
                        row.getString("name"),
                        row.getBoolean("uses_broker"),
                        Sql.strings(row, "owners"),
                        row.getBoolean("is_foreign") ? null : row.getLong("lag"),
                        row.getLong("retrying"),
                        row.getLong("scheduled"),
                        row.getLong("dead_letters"),
                        row.getBoolean("replaying")))
                .list();
    }

    /** Whether each of these subscriptions has a live replica that is willing to run it. */
    public boolean areServed(List<String> subscriptions) {
        Object names = subscriptions.toArray(String[]::new);
        return sql.of(
                                "select count(distinct subscription) from ${schema}.deployment_states where subscription = any (?) and candidates <> '{}'",
                                names)
                        .query(Integer.class)
                        .single()
                == subscriptions.size();
    }

    public List<StreamStatus> outbox() {
        return sql.of(OUTBOX)
                .query((row, number) -> new StreamStatus(
                        row.getString("broker"),
                        row.getString("name"),
                        row.getLong("pending"),
                        row.getObject("oldest") == null ? null : Sql.instant(row, "oldest"),
                        row.getLong("head"),
                        row.getLong("kept")))
                .list();
    }

    /** Reads the events of one aggregate's stream or, by going through the log, of a whole category. */
    public List<HistoryStore.Row> events(String streamOrCategory, long fromPosition, int limit) {
        // A fact is part of no history, so only its body names its stream.
        String stream = "coalesce(stream, body::json #>> '{metadata,headers,stream}')";
        String condition = streamOrCategory.contains("-fact-")
                ? stream + " = ?"
                : streamOrCategory.contains("-") ? "stream = ?" : "split_part(" + stream + ", '-', 1) = ?";
        return sql.of(EVENTS.formatted(condition), fromPosition, streamOrCategory, limit)
                .query((row, number) -> PostgresHistory.rowOf(row))
                .list();
    }
}
