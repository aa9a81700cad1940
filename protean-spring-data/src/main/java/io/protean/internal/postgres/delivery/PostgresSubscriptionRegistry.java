package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.inbox.IncompleteLogException;
import io.protean.internal.delivery.subscription.Deployment;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.delivery.subscription.SubscriptionRegistry;
import io.protean.internal.model.WiringException;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.postgres.connection.Sql;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The subscriptions and their deployments in PostgreSQL. */
public final class PostgresSubscriptionRegistry implements SubscriptionRegistry {

    private static final String OTHER_DEPLOYMENTS = """
            select other.types, other.candidates <> '{}' as serving, coalesce(other.last_start > own.first_start, true) as since
            from ${schema}.deployment_states other left join ${schema}.deployments own on own.id = ?
            where other.subscription = ? and other.id is distinct from own.id
            """;

    private static final String FORGET = """
            delete from ${schema}.deployments
            where seen_at < now() - ?::interval and id not in (select id from ${schema}.deployment_states where live)
              and subscription in (select ${schema}.subscriptions_of(?))
            """;

    private static final String UNCLAIMED = """
            select name from ${schema}.subscriptions u
            where not exists (select from ${schema}.deployment_states d where d.subscription = u.name and d.live)
              and name in (select ${schema}.subscriptions_of(?))
            order by name
            """;

    private static final String FEEDS = """
            select f.id, f.stream_id, f.handled[? + 1] as handled, s.broker, s.name, s.backfill, s.is_foreign, s.timeline, s.head
            from ${schema}.feeds f join ${schema}.stream_states s on s.id = f.stream_id
            where f.subscription = ? order by f.id
            """;

    private static final String OPEN_STREAM = "select ${schema}.open_stream(?, ?, ?, ?)";

    private static final String ABSENT_DOMAINS = """
        select u.domain from ${schema}.subscriptions u left join ${schema}.deployment_states d on d.subscription = u.name
        where u.domain <> ? group by u.domain having not coalesce(bool_or(d.live), false) order by u.domain
        """;

    private static final Logger logger = LoggerFactory.getLogger(PostgresSubscriptionRegistry.class);

    private final Sql sql;
    private final String domain;

    public PostgresSubscriptionRegistry(Sql autonomous, String domain) {
        this.domain = domain;
        this.sql = autonomous;
    }

    @Override
    public void register(List<Subscription> subscriptions, boolean serving) {
        for (Subscription subscription : subscriptions) {
            registerDeployment(subscription, serving);
            sql.of(
                            "update ${schema}.subscriptions set domain = ? where name = ? and domain is distinct from ?",
                            domain,
                            subscription.name(),
                            domain)
                    .update();
            if (serving) {
                recordOptions(subscription);
            }
            subscription
                    .streams()
                    .forEach(own -> sql.call(OPEN_STREAM, own.broker(), own.category(), own.stream(), null));
            subscription
                    .foreignStreams()
                    .forEach(foreign ->
                            sql.call(OPEN_STREAM, foreign.broker(), null, foreign.stream(), subscription.name()));
        }
        List<String> absent = sql.of(ABSENT_DOMAINS, domain)
                .query((row, number) -> row.getString(1))
                .list();
        if (!absent.isEmpty()) {
            logger.info(
                    "The schema also holds the domain(s) {}, which no replica runs now. If this application was renamed,"
                            + " what it left there is shown and delivered only under that protean.domain.name.",
                    absent);
        }
    }

    @Override
    public List<Deployment> otherDeployments(Subscription subscription) {
        return sql.of(OTHER_DEPLOYMENTS, subscription.deployment(), subscription.name())
                .query((row, number) -> new Deployment(
                        Set.copyOf(Sql.strings(row, "types")), row.getBoolean("since"), row.getBoolean("serving")))
                .list();
    }

    @Override
    public void forgetDeployments(Duration unseen) {
        sql.of(FORGET, unseen.toString(), domain).update();
    }

    @Override
    public List<String> unclaimed() {
        return sql.of(UNCLAIMED, domain)
                .query((row, number) -> row.getString("name"))
                .list();
    }

    @Override
    public List<Feed> feedsOf(String subscription) {
        return feeds(sql, subscription, 0);
    }

    @Override
    public long drop(String subscription) {
        return sql.of("select ${schema}.drop_subscription(?)", subscription)
                .query(Long.class)
                .single();
    }

    private void registerDeployment(Subscription subscription, boolean serving) {
        SubscriptionSettings settings = subscription.settings();
        try {
            PostgresReplays.needingWholeLog(() -> sql.of(
                            "select ${schema}.register_deployment(?, ?, ?, ?, ?, ?, ?, ?::text, ?)",
                            subscription.name(),
                            serving,
                            subscription.streams().stream()
                                    .map(Destination::category)
                                    .distinct()
                                    .toArray(String[]::new),
                            settings.usesBroker(),
                            settings.get(Option.PARTITIONS),
                            subscription.deployment(),
                            subscription.receiver().types().toArray(String[]::new),
                            settings.find(Option.START_FROM).map(Enum::name).orElse(null),
                            settings.find(Option.ACCEPT_INCOMPLETE_LOG).orElse(false))
                    .query()
                    .singleRow());
        } catch (IncompleteLogException gone) {
            throw new WiringException(
                    "The new subscription " + subscription.name() + " would start with the first of its events, but "
                            + gone.getMessage(),
                    "To start with what is left, set protean.server.subscriptions[" + subscription.name()
                            + "].accept-incomplete-log=true. For new events only, set its start-from to now. If the handler was renamed, give it its old name");
        }
    }

    /** An operator's tool goes by what is stored, since its own configuration may differ from the replicas'. */
    private void recordOptions(Subscription subscription) {
        boolean holds = subscription.settings().get(Option.HOLD_AGGREGATE);
        sql.of(
                        "update ${schema}.subscriptions set holds_aggregates = ? where name = ? and holds_aggregates <> ?",
                        holds,
                        subscription.name(),
                        holds)
                .update();
        if (!subscription.settings().hasCircuitBreaker()) {
            new PostgresHalts(sql, domain).closeBreaker(subscription.name());
        }
    }

    static List<Feed> feeds(Sql sql, String subscription, int partition) {
        return sql.of(FEEDS, partition, subscription)
                .query((row, number) -> new Feed(
                        row.getInt("id"),
                        row.getInt("stream_id"),
                        row.getString("broker"),
                        row.getString("name"),
                        row.getBoolean("backfill"),
                        row.getBoolean("is_foreign"),
                        row.getString("timeline"),
                        row.getLong("handled"),
                        row.getLong("head")))
                .list();
    }
}
