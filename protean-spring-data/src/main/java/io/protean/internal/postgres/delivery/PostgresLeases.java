package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.coordination.LeaseStatus;
import io.protean.internal.delivery.coordination.Leases;
import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.postgres.connection.Sql;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Leases in PostgreSQL. All times are the server's, so the replicas' clocks need not agree. */
public final class PostgresLeases implements Leases {

    private static final String RENEW = """
            with renewed as (
                insert into ${schema}.replicas (id, deployments, cut_off, candidate, expires_at, schema_version)
                values (?, ?, ?, ?, now() + ?::interval, ?)
                on conflict (id) do update
                set cut_off = excluded.cut_off, candidate = excluded.candidate, expires_at = excluded.expires_at
                returning deployments, expires_at - now() as time_to_live)
            update ${schema}.deployments set seen_at = now()
            where id in (select d.id from ${schema}.deployments d, renewed
                         where d.id = any (renewed.deployments) and d.seen_at < now() - renewed.time_to_live
                         for no key update of d skip locked)
            """;

    /** The candidates are those of the deployment that started last, unless another one handles all that it does. */
    private static final String STATUSES = """
            with running as (select * from ${schema}.deployment_states where candidates <> '{}')
            select l.*, cardinality(feeds.ids) as feeds, u.paused_at is not null as paused,
                   case when u.partitions = u.wanted_partitions then false
                        else not ${schema}.has_slow_handler(u.name) end as repartitioning,
                   exists (select from ${schema}.scheduled_messages(feeds.ids, 0, 1, '{}', 1) where due_at <= now()) as has_held,
                   coalesce((select d.candidates from running d
                             where d.subscription = u.name and not exists (
                                 select from running wider
                                 where wider.subscription = u.name and wider.id <> d.id and wider.types @> d.types)
                             order by d.last_start desc limit 1), '{}') as candidates
            from ${schema}.deployments own
                 join ${schema}.subscriptions u on u.name = own.subscription
                 join ${schema}.lease_states l on l.subscription = u.name,
                 lateral (select array(select id from ${schema}.feeds where subscription = u.name) as ids) feeds
            where own.id = any (?)
            """;

    private static final String ACQUIRE =
            "select * from ${schema}.acquire_lease(?, ?, (extract(epoch from now()) * 1000000)::bigint)";

    /** Waiting for a rebuild's lock would stop the heartbeat. */
    private static final String RELEASE = """
            update ${schema}.leases set owner = null
            where id = (select id from ${schema}.leases where id = ? and epoch = ? for no key update skip locked)
            """;

    private final Sql heartbeats;
    private final int schemaVersion;

    private record Taken(long epoch, String subscription, int partition, int partitions, boolean afterCrash) {}

    public PostgresLeases(Sql heartbeats, int schemaVersion) {
        this.schemaVersion = schemaVersion;
        this.heartbeats = heartbeats;
    }

    @Override
    public List<LeaseStatus> heartbeat(
            String replica,
            List<Subscription> subscriptions,
            List<Subscription> cutOff,
            boolean candidate,
            Duration timeToLive) {
        Object deployments = deploymentsOf(subscriptions);
        heartbeats
                .of(RENEW, replica, deployments, deploymentsOf(cutOff), candidate, timeToLive.toString(), schemaVersion)
                .update();
        return heartbeats
                .of(STATUSES, deployments)
                .query((row, number) -> new LeaseStatus(
                        row.getInt("id"),
                        row.getLong("epoch"),
                        row.getString("subscription"),
                        row.getString("live_owner"),
                        Sql.strings(row, "candidates"),
                        row.getInt("feeds"),
                        row.getBoolean("has_held"),
                        row.getBoolean("repartitioning"),
                        row.getBoolean("paused")))
                .list();
    }

    @Override
    public Optional<Lease> acquire(int leaseId, String replica) {
        // The feeds are read afterwards, so that they show all that the previous owner committed.
        return heartbeats
                .of(ACQUIRE, leaseId, replica)
                .query((row, number) -> new Taken(
                        row.getLong("epoch"),
                        row.getString("subscription"),
                        row.getInt("partition"),
                        row.getInt("partitions"),
                        row.getBoolean("after_crash")))
                .optional()
                .map(taken -> leaseOf(leaseId, taken));
    }

    @Override
    public void repartition(String subscription, String replica) {
        heartbeats.call("select ${schema}.repartition(?, ?)", subscription, replica);
    }

    @Override
    public void release(int leaseId, long epoch) {
        heartbeats.of(RELEASE, leaseId, epoch).update();
    }

    @Override
    public void leave(String replica) {
        // With no owner on record, the successor does not take what was cut short for a crash.
        heartbeats
                .of("update ${schema}.leases set owner = null where owner = ?", replica)
                .update();
        heartbeats.of("delete from ${schema}.replicas where id = ?", replica).update();
    }

    private static Object deploymentsOf(List<Subscription> subscriptions) {
        return subscriptions.stream().map(Subscription::deployment).toArray(String[]::new);
    }

    /** The replay comes first: one that finishes in between is noticed, while the streams must not be read during one. */
    private Lease leaseOf(int id, Taken taken) {
        Replay replay = PostgresReplays.find(heartbeats, taken.subscription())
                .filter(last -> !last.finished())
                .orElse(null);
        return new Lease(
                id,
                taken.epoch(),
                taken.subscription(),
                taken.partition(),
                taken.partitions(),
                taken.afterCrash(),
                PostgresSubscriptionRegistry.feeds(heartbeats, taken.subscription(), taken.partition()),
                replay);
    }
}
