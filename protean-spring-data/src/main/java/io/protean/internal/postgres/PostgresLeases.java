package io.protean.internal.postgres;

import io.protean.internal.subscription.Feed;
import io.protean.internal.subscription.Lease;
import io.protean.internal.subscription.LeaseStatus;
import io.protean.internal.subscription.Leases;
import io.protean.internal.subscription.Subscription;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.springframework.dao.DataAccessException;

/** Leases in PostgreSQL. All times are the server's, so the replicas' clocks need not agree. */
final class PostgresLeases implements Leases {

    private static final Logger logger = LoggerFactory.getLogger(PostgresLeases.class);

    private static final String RENEW = """
            insert into ${schema}.replicas (id, subscriptions, expires_at) values (?, ?, now() + ?::interval)
            on conflict (id) do update set subscriptions = excluded.subscriptions, expires_at = excluded.expires_at
            """;

    private static final String STATUSES = """
            select l.*,
                   array(select r.id from ${schema}.replicas r
                         where r.expires_at > now() and l.subscription = any (r.subscriptions) order by r.id) as candidates,
                   cardinality(feeds.ids) as feeds,
                   exists (select from ${schema}.scheduled_messages(feeds.ids, '{}', 1)) as has_held
            from ${schema}.lease_states l,
                 lateral (select array(select id from ${schema}.feeds where subscription = l.subscription) as ids) feeds
            where l.subscription = any (?)
            """;

    private static final String FEEDS = """
            select f.id, f.stream_id, f.handled, s.broker, s.name, s.backfill, s.timeline, s.head
            from ${schema}.feeds f join ${schema}.stream_states s on s.id = f.stream_id
            where f.subscription = ? order by f.id
            """;

    private final Sql shared;
    private final Sql heartbeats;

    private record Taken(long epoch, String subscription, boolean afterCrash) {}

    PostgresLeases(Sql shared, Sql heartbeats) {
        this.shared = shared;
        this.heartbeats = heartbeats;
    }

    @Override
    public void register(List<Subscription> subscriptions) {
        for (Subscription subscription : subscriptions) {
            shared.call(
                    "select ${schema}.register_subscription(?, ?)",
                    subscription.name(),
                    subscription.categories().toArray(String[]::new));
        }
    }

    @Override
    public List<LeaseStatus> heartbeat(
            String replica, List<Subscription> subscriptions, boolean candidate, Duration timeToLive) {
        Object names = subscriptions.stream().map(Subscription::name).toArray(String[]::new);
        heartbeats
                .of(RENEW, replica, candidate ? names : new String[0], timeToLive.toString())
                .update();
        return heartbeats
                .of(STATUSES, names)
                .query((row, number) -> new LeaseStatus(
                        row.getInt("id"),
                        row.getLong("epoch"),
                        row.getString("subscription"),
                        row.getString("live_owner"),
                        Sql.strings(row, "candidates"),
                        row.getInt("feeds"),
                        row.getBoolean("has_held")))
                .list();
    }

    @Override
    public Optional<Lease> acquire(int leaseId, String replica) {
        try {
            return heartbeats
                    .of("select * from ${schema}.acquire_lease(?, ?)", leaseId, replica)
                    .query((row, number) -> new Taken(
                            row.getLong("epoch"), row.getString("subscription"), row.getBoolean("after_crash")))
                    .optional()
                    .map(taken -> new Lease(
                            leaseId,
                            taken.epoch(),
                            taken.subscription(),
                            taken.afterCrash(),
                            feeds(taken.subscription())));
        } catch (DataAccessException failure) {
            // One lease that cannot be had yet must not keep the replica from its others.
            logger.warn(
                    "Could not take lease {}: {}",
                    leaseId,
                    failure.getMostSpecificCause().toString());
            return Optional.empty();
        }
    }

    @Override
    public void release(Lease lease) {
        heartbeats
                .of("update ${schema}.leases set owner = null where id = ? and epoch = ?", lease.id(), lease.epoch())
                .update();
    }

    @Override
    public void leave(String replica) {
        heartbeats.of("delete from ${schema}.replicas where id = ?", replica).update();
    }

    private List<Feed> feeds(String subscription) {
        return heartbeats
                .of(FEEDS, subscription)
                .query((row, number) -> new Feed(
                        row.getInt("id"),
                        row.getInt("stream_id"),
                        row.getString("broker"),
                        row.getString("name"),
                        row.getBoolean("backfill"),
                        row.getString("timeline"),
                        row.getLong("handled"),
                        row.getLong("head")))
                .list();
    }
}
