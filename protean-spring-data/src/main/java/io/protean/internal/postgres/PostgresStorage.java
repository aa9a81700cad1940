package io.protean.internal.postgres;

import static java.util.Objects.requireNonNull;

import io.protean.internal.deadletter.DeadLetterStore;
import io.protean.internal.idempotency.IdempotencyKeys;
import io.protean.internal.jpa.AggregateTracking;
import io.protean.internal.jpa.JpaProvider;
import io.protean.internal.message.MessageLog;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.repository.StoreProvider;
import io.protean.internal.runtime.Storage;
import io.protean.internal.subscription.Inbox;
import io.protean.internal.subscription.Leases;
import io.protean.internal.subscription.Roster;
import io.protean.internal.work.WorkServices;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import javax.sql.DataSource;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.orm.jpa.JpaTransactionManager;

/** The application's PostgreSQL database: aggregates through JPA, and the framework's tables in their own schema. */
public final class PostgresStorage implements Storage, AutoCloseable {

    private final JpaTransactionManager transactions;
    private final AggregateTracking tracking;
    private final DataSource dataSource;
    private final HeartbeatConnection heartbeats;
    private final MessageLog log;
    private final Outbox outbox;
    private final Inbox inbox;
    private final Roster roster;
    private final Leases leases;
    private final DeadLetterStore deadLetters;
    private final IdempotencyKeys idempotencyKeys;

    public PostgresStorage(JpaTransactionManager transactions, AggregateTracking tracking, Schema schema) {
        this.transactions = transactions;
        this.tracking = tracking;
        this.dataSource = requireNonNull(transactions.getDataSource(), "The transaction manager has no data source");
        this.heartbeats = new HeartbeatConnection(dataSource);
        Sql transactional = Sql.transactional(dataSource, schema);
        Sql autonomous = Sql.autonomous(dataSource, schema);
        this.log = new PostgresLog(transactional, autonomous);
        this.outbox = new PostgresOutbox(autonomous);
        this.inbox = new PostgresInbox(transactional, autonomous);
        this.roster = new PostgresRoster(autonomous);
        this.leases = new PostgresLeases(Sql.autonomous(heartbeats.dataSource(), schema));
        this.deadLetters = new PostgresDeadLetters(autonomous);
        this.idempotencyKeys = new PostgresIdempotencyKeys(transactional, autonomous);
    }

    @Override
    public StoreProvider open(WorkServices services) {
        return new JpaProvider(transactions, tracking, services, this::ping);
    }

    @Override
    public MessageLog log() {
        return log;
    }

    @Override
    public Outbox outbox() {
        return outbox;
    }

    @Override
    public Inbox inbox() {
        return inbox;
    }

    @Override
    public Leases leases() {
        return leases;
    }

    @Override
    public Roster roster() {
        return roster;
    }

    @Override
    public DeadLetterStore deadLetters() {
        return deadLetters;
    }

    @Override
    public IdempotencyKeys idempotencyKeys() {
        return idempotencyKeys;
    }

    @Override
    public void close() {
        heartbeats.close();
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
