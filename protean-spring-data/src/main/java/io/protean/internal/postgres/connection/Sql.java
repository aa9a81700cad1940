package io.protean.internal.postgres.connection;

import static java.util.Objects.requireNonNull;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToLongFunction;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.TransactionState;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementCallback;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.ConnectionHolder;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** Runs statements against the framework's schema. */
public final class Sql {

    /** A batch stops growing at this size, so that large messages keep memory bounded. */
    public static final int BATCH_BYTES = 4 * 1024 * 1024;

    private final JdbcTemplate template;
    private final JdbcClient jdbc;
    private final Schema schema;
    private final ToLongFunction<String> marks;
    private final Map<String, String> qualified = new ConcurrentHashMap<>();

    private Sql(DataSource dataSource, Schema schema, ToLongFunction<String> marks) {
        this.marks = marks;
        this.template = new JdbcTemplate(dataSource);
        this.jdbc = JdbcClient.create(template);
        this.schema = schema;
    }

    /** Statements are part of the thread's transaction. */
    public static Sql transactional(DataSource dataSource, Schema schema, WatchedTransactions transactions) {
        return new Sql(dataSource, schema, transactions::markFor);
    }

    /** Each statement commits by itself, even if the pool hands out connections with auto-commit off. */
    public static Sql autonomous(DataSource dataSource, Schema schema) {
        DataSource autoCommitting = new DelegatingDataSource(dataSource) {
            @Override
            public Connection getConnection() throws SQLException {
                Connection connection = super.getConnection();
                try {
                    connection.setAutoCommit(true);
                    return connection;
                } catch (SQLException e) {
                    connection.close();
                    throw e;
                }
            }
        };
        return new Sql(autoCommitting, schema, sql -> 0);
    }

    /** A statement that takes too long is cancelled, or each heartbeat would leave another one waiting on the server. */
    public static Sql heartbeats(HeartbeatConnection connection, Schema schema) {
        Sql sql = autonomous(connection, schema);
        sql.template.setQueryTimeout((int) HeartbeatConnection.TIMEOUT.toSeconds());
        return sql;
    }

    /** For a query that begins a worker's transaction. At no further round trip, it leaves a mark for the watchdog. */
    public JdbcClient.StatementSpec marking(String query, @Nullable Object... parameters) {
        long mark = marks.applyAsLong(qualified.computeIfAbsent(query, schema::qualify));
        return of(
                        "select * from (" + query + ") answer where pg_try_advisory_xact_lock_shared(?) is not null",
                        parameters)
                .param(mark);
    }

    public JdbcClient.StatementSpec of(String sql, @Nullable Object... parameters) {
        JdbcClient.StatementSpec statement = jdbc.sql(qualified.computeIfAbsent(sql, schema::qualify));
        for (Object parameter : parameters) {
            statement = statement.param(parameter instanceof Instant time ? time.atOffset(ZoneOffset.UTC) : parameter);
        }
        return statement;
    }

    /** For hot statements, whose parameters need no looking at, and for several that are sent together. */
    public <R> R execute(String sql, PreparedStatementCallback<R> action) {
        return requireNonNull(template.execute(qualified.computeIfAbsent(sql, schema::qualify), action));
    }

    /** Whether any connection is as good as another, and no wrapper waits for a call of {@code commit}. */
    public boolean hasPlainConnections() {
        return Pool.behind(requireNonNull(template.getDataSource())).isBare();
    }

    /** Whether the thread's transaction has sent nothing yet and has no deadline, so that another could do its work. */
    public boolean isBlank() {
        if (!(TransactionSynchronizationManager.getResource(requireNonNull(template.getDataSource()))
                        instanceof ConnectionHolder holder)
                || holder.hasTimeout()) {
            return false;
        }
        try {
            Connection connection = holder.getConnection();
            return connection.isWrapperFor(BaseConnection.class)
                    && connection.unwrap(BaseConnection.class).getTransactionState() == TransactionState.IDLE;
        } catch (SQLException closed) {
            return false;
        }
    }

    /** Takes back what the thread's transaction has sent, and leaves it open. */
    public void startOver() {
        template.execute((Connection connection) -> {
            connection.rollback();
            return connection;
        });
    }

    /** Runs a query for its effect. */
    public void call(String sql, @Nullable Object... parameters) {
        of(sql, parameters).query(row -> {});
    }

    public static List<String> strings(ResultSet row, String column) throws SQLException {
        return List.of((String[]) row.getArray(column).getArray());
    }

    public static Instant instant(ResultSet row, String column) throws SQLException {
        return row.getObject(column, OffsetDateTime.class).toInstant();
    }
}
