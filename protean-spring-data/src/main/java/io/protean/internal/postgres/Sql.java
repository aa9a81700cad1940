package io.protean.internal.postgres;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.PreparedStatementSetter;
import org.springframework.jdbc.core.RowCallbackHandler;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DelegatingDataSource;

/** Runs statements against the framework's schema. */
final class Sql {

    private final JdbcTemplate template;
    private final JdbcClient jdbc;
    private final Schema schema;
    private final Map<String, String> qualified = new ConcurrentHashMap<>();

    private Sql(DataSource dataSource, Schema schema) {
        this.template = new JdbcTemplate(dataSource);
        this.jdbc = JdbcClient.create(template);
        this.schema = schema;
    }

    /** Statements are part of the thread's transaction. */
    static Sql transactional(DataSource dataSource, Schema schema) {
        return new Sql(dataSource, schema);
    }

    /** Each statement commits by itself, even if the pool hands out connections with auto-commit off. */
    static Sql autonomous(DataSource dataSource, Schema schema) {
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
        return new Sql(autoCommitting, schema);
    }

    JdbcClient.StatementSpec of(String sql, @Nullable Object... parameters) {
        JdbcClient.StatementSpec statement = jdbc.sql(qualified.computeIfAbsent(sql, schema::qualify));
        for (Object parameter : parameters) {
            statement = statement.param(parameter instanceof Instant time ? time.atOffset(ZoneOffset.UTC) : parameter);
        }
        return statement;
    }

    /** For hot statements, whose parameters need no looking at. */
    void query(String sql, PreparedStatementSetter parameters, RowCallbackHandler rows) {
        template.query(qualified.computeIfAbsent(sql, schema::qualify), parameters, rows);
    }

    /** Runs a query for its effect. */
    void call(String sql, @Nullable Object... parameters) {
        of(sql, parameters).query(row -> {});
    }

    static List<String> strings(ResultSet row, String column) throws SQLException {
        return List.of((String[]) row.getArray(column).getArray());
    }

    static Instant instant(ResultSet row, String column) throws SQLException {
        return row.getObject(column, OffsetDateTime.class).toInstant();
    }
}
