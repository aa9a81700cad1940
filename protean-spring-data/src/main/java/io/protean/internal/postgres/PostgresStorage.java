package io.protean.internal.postgres;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.control.Halts;
import io.protean.internal.delivery.control.HeldStore;
import io.protean.internal.delivery.coordination.Leases;
import io.protean.internal.delivery.deadletter.DeadLetterStore;
import io.protean.internal.delivery.inbox.Diagnostics;
import io.protean.internal.delivery.inbox.HandlerConnections;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.process.ProcessStore;
import io.protean.internal.delivery.projection.HandledEvents;
import io.protean.internal.delivery.retention.LogSweeps;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.delivery.subscription.SubscriptionRegistry;
import io.protean.internal.delivery.topic.Cursors;
import io.protean.internal.delivery.topic.Publications;
import io.protean.internal.delivery.watch.NoticeStore;
import io.protean.internal.erasure.ErasureRequests;
import io.protean.internal.erasure.StoredCopies;
import io.protean.internal.handling.history.HistoryStore;
import io.protean.internal.handling.idempotency.IdempotencyKeys;
import io.protean.internal.jpa.AggregateTracking;
import io.protean.internal.jpa.JpaProvider;
import io.protean.internal.model.DomainName;
import io.protean.internal.model.message.MessageLog;
import io.protean.internal.model.message.Schedule;
import io.protean.internal.observation.FlowStore;
import io.protean.internal.persistence.eventsourcing.EventStreams;
import io.protean.internal.persistence.repository.DefaultProvider;
import io.protean.internal.persistence.unitofwork.UnitOfWorkServices;
import io.protean.internal.postgres.connection.HeartbeatConnection;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.postgres.connection.Watchdog;
import io.protean.internal.postgres.connection.WatchedTransactions;
import io.protean.internal.postgres.delivery.PostgresBacklogs;
import io.protean.internal.postgres.delivery.PostgresCursors;
import io.protean.internal.postgres.delivery.PostgresDeadLetters;
import io.protean.internal.postgres.delivery.PostgresDiagnostics;
import io.protean.internal.postgres.delivery.PostgresFlow;
import io.protean.internal.postgres.delivery.PostgresHalts;
import io.protean.internal.postgres.delivery.PostgresHandledEvents;
import io.protean.internal.postgres.delivery.PostgresHeldStore;
import io.protean.internal.postgres.delivery.PostgresInbox;
import io.protean.internal.postgres.delivery.PostgresLeases;
import io.protean.internal.postgres.delivery.PostgresLogSweeps;
import io.protean.internal.postgres.delivery.PostgresNotices;
import io.protean.internal.postgres.delivery.PostgresOutbox;
import io.protean.internal.postgres.delivery.PostgresProcesses;
import io.protean.internal.postgres.delivery.PostgresPublications;
import io.protean.internal.postgres.delivery.PostgresReplays;
import io.protean.internal.postgres.delivery.PostgresSchedule;
import io.protean.internal.postgres.delivery.PostgresSubscriptionRegistry;
import io.protean.internal.postgres.erasure.EraserTurn;
import io.protean.internal.postgres.erasure.PostgresErasureRequests;
import io.protean.internal.postgres.erasure.PostgresStoredCopies;
import io.protean.internal.postgres.persistence.PostgresEventStreams;
import io.protean.internal.postgres.persistence.PostgresHistory;
import io.protean.internal.postgres.persistence.PostgresIdempotencyKeys;
import io.protean.internal.postgres.persistence.PostgresLog;
import io.protean.internal.postgres.persistence.PostgresTables;
import io.protean.internal.postgres.schema.SchemaMigration;
import io.protean.internal.runtime.EngineStorage;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.Table;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.orm.jpa.JpaTransactionManager;

/** The application's PostgreSQL database: aggregates through JPA, and the framework's tables in their own schema. */
public final class PostgresStorage implements EngineStorage, AutoCloseable {

    private final JpaTransactionManager transactions;
    private final AggregateTracking tracking;
    private final DataSource dataSource;
    private final Watchdog watchdog;
    private final Sql transactional;
    private final Sql autonomous;
    private final Leases leases;
    private final EraserTurn eraserTurn;
    private final MessageLog log;
    private final DomainName name;
    private final String domain;
    private final ApplicationClock clock;

    public PostgresStorage(
            JpaTransactionManager transactions,
            AggregateTracking tracking,
            Schema schema,
            DomainName domain,
            ApplicationClock clock) {
        this.clock = clock;
        this.name = domain;
        this.domain = domain.normalized();
        this.transactions = transactions;
        this.tracking = tracking;
        this.dataSource = requireNonNull(transactions.getDataSource(), "The transaction manager has no data source");
        HeartbeatConnection heartbeats = HeartbeatConnection.of(dataSource);
        this.watchdog = new Watchdog(dataSource, heartbeats);
        this.transactional = Sql.transactional(dataSource, schema, WatchedTransactions.of(transactions, watchdog));
        this.autonomous = Sql.autonomous(watchdog.watched(), schema);
        this.eraserTurn = new EraserTurn(autonomous, this.domain);
        this.log = PostgresLog.of(transactional, autonomous);
        this.leases = new PostgresLeases(Sql.heartbeats(heartbeats, schema), SchemaMigration.VERSION);
    }

    @Override
    public DefaultProvider open(UnitOfWorkServices services) {
        return new JpaProvider(transactions, tracking, services, this::ping);
    }

    @Override
    public Optional<DatabaseProvider> asProvider(List<Table> tables) {
        return Optional.of(new PostgresTables(dataSource, tables, true));
    }

    @Override
    public boolean isIdle(List<Subscription> subscriptions) {
        Object names = subscriptions.stream().map(Subscription::name).toArray(String[]::new);
        return autonomous
                .of("select ${schema}.is_idle_at(?, coalesce(?::timestamptz, now()))", names, clock.ownTime())
                .query(Boolean.class)
                .single();
    }

    @Override
    public MessageLog log() {
        return log;
    }

    @Override
    public EventStreams eventStreams() {
        return new PostgresEventStreams(transactional, domain);
    }

    @Override
    public HistoryStore history() {
        return new PostgresHistory(transactional);
    }

    @Override
    public LogSweeps logSweeps() {
        return new PostgresLogSweeps(autonomous, name);
    }

    @Override
    public Outbox outbox() {
        return new PostgresOutbox(autonomous, domain);
    }

    @Override
    public Publications publications() {
        return new PostgresPublications(autonomous, domain);
    }

    @Override
    public Cursors cursors() {
        return new PostgresCursors(autonomous);
    }

    @Override
    public Inbox inbox() {
        return new PostgresInbox(transactional, autonomous, domain, clock);
    }

    @Override
    public Diagnostics diagnostics() {
        return new PostgresDiagnostics(transactional, autonomous);
    }

    @Override
    public HandlerConnections handlerConnections() {
        return watchdog::cut;
    }

    @Override
    public Halts halts() {
        return new PostgresHalts(autonomous, domain);
    }

    @Override
    public HeldStore held() {
        return new PostgresHeldStore(autonomous, domain);
    }

    @Override
    public Schedule schedule() {
        return new PostgresSchedule(transactional);
    }

    @Override
    public Replays replays() {
        return new PostgresReplays(transactional, autonomous);
    }

    @Override
    public HandledEvents handledEvents() {
        return new PostgresHandledEvents(autonomous);
    }

    @Override
    public ProcessStore processes() {
        return new PostgresProcesses(transactional, autonomous, domain);
    }

    @Override
    public Leases leases() {
        return leases;
    }

    @Override
    public SubscriptionRegistry registry() {
        return new PostgresSubscriptionRegistry(autonomous, domain);
    }

    @Override
    public DeadLetterStore deadLetters() {
        return new PostgresDeadLetters(autonomous, domain);
    }

    @Override
    public IdempotencyKeys idempotencyKeys() {
        return new PostgresIdempotencyKeys(transactional, autonomous);
    }

    @Override
    public Backlogs backlogs() {
        return new PostgresBacklogs(autonomous, domain, clock);
    }

    @Override
    public FlowStore flow() {
        return new PostgresFlow(autonomous, domain);
    }

    @Override
    public NoticeStore notices() {
        return new PostgresNotices(autonomous);
    }

    @Override
    public ErasureRequests erasures() {
        return new PostgresErasureRequests(transactional, autonomous, eraserTurn, domain);
    }

    @Override
    public StoredCopies copies() {
        return new PostgresStoredCopies(autonomous, eraserTurn, name);
    }

    @Override
    public void close() {
        watchdog.close();
    }

    private void ping() {
        try (Connection connection = dataSource.getConnection()) {
            if (!connection.isValid(2)) {
                throw new SQLTransientConnectionException("The database did not answer");
            }
        } catch (SQLException e) {
            throw new CannotGetJdbcConnectionException("The database is unavailable", e);
        }
    }
}
