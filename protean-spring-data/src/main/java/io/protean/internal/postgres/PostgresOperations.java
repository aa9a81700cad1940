package io.protean.internal.postgres;

import io.protean.internal.delivery.control.Controls;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.topic.Publications;
import io.protean.internal.handling.history.HistoryStore;
import io.protean.internal.model.DomainName;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.postgres.delivery.PostgresBacklogs;
import io.protean.internal.postgres.delivery.PostgresDeadLetters;
import io.protean.internal.postgres.delivery.PostgresHalts;
import io.protean.internal.postgres.delivery.PostgresHeldStore;
import io.protean.internal.postgres.delivery.PostgresPublications;
import io.protean.internal.postgres.persistence.LogScan;
import io.protean.internal.postgres.persistence.PostgresHistory;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.internal.support.context.Tenants;
import java.time.Clock;
import java.util.List;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** What an operator asks of the framework's tables. It needs no domain, and registers nothing. */
public final class PostgresOperations {
    private static final String EVENTS =
            "select position, kind, ${schema}.body_of(m) as body from ${schema}.message_log m where kind = 'EVENT' and position >= ? and %s and (?::text is null or tenant = ?) order by position limit ?";

    private final Sql sql;
    private final DomainName name;
    private final String domain;
    private final ApplicationClock clock;

    public PostgresOperations(DataSource dataSource, Schema schema, DomainName domain, ApplicationClock clock) {
        this.clock = clock;
        this.name = domain;
        this.domain = domain.normalized();
        this.sql = Sql.autonomous(dataSource, schema);
    }

    public DeadLetterStore deadLetters() {
        return new PostgresDeadLetters(sql, domain);
    }

    public Controls controls() {
        return new Controls(
                new PostgresHalts(sql, domain), new PostgresHeldStore(sql, domain), Clock.systemUTC(), clock);
    }

    public HistoryStore history() {
        return new PostgresHistory(sql);
    }

    public LogScan log() {
        return new LogScan(sql, name);
    }

    public Publications publications() {
        return new PostgresPublications(sql, domain);
    }

    public Backlogs backlogs() {
        return new PostgresBacklogs(sql, domain, clock);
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

    /** Reads the events of one aggregate's stream or, by going through the log, of a whole category. With no tenant, a category has all tenants'. */
    public List<HistoryStore.Row> events(
            String streamOrCategory, @Nullable String tenant, long fromPosition, int limit) {
        // A fact is part of no history, so only its header names its stream.
        String stream =
                "coalesce(${schema}.plain_stream(stream), own_stream, body::json #>> '{metadata,headers,stream}')";
        boolean isHistory = streamOrCategory.contains("-") && !streamOrCategory.contains("-fact-");
        String condition = isHistory
                ? "stream = ?"
                : streamOrCategory.contains("-") ? stream + " = ?" : "split_part(" + stream + ", '-', 1) = ?";
        String name = isHistory ? Tenants.qualify(tenant, streamOrCategory) : streamOrCategory;
        return sql.of(EVENTS.formatted(condition), fromPosition, name, tenant, tenant, limit)
                .query((row, number) -> PostgresHistory.rowOf(row))
                .list();
    }
}
