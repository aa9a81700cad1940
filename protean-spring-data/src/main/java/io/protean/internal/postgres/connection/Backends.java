package io.protean.internal.postgres.connection;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Function;
import javax.sql.DataSource;
import org.springframework.jdbc.UncategorizedSQLException;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/**
 * Asks the server, over another connection, about the backend of a watched one. That is known by its pid if there is no
 * pooler, by its mark if it is a worker's, and otherwise only by the statement that it runs.
 */
record Backends(DataSource asker) {
    private static final String SESSIONS = """
            with watch as (
                select clock_timestamp() - :age * interval '1 ms' - interval '1 s' as began,
                       clock_timestamp() - :waited * interval '1 ms' as waiting_since,
                       :sameTarget and pg_backend_pid() = :ownPid as direct),
            sessions as (
                select a.*, watch.*, direct and a.pid = :pid and usename = :user as same_pid,
                       coalesce(state, 'disabled') = 'disabled' as hidden,
                       a.pid in (select pid from pg_locks where locktype = 'advisory' and objsubid = 1
                                 and (classid::bigint << 32 | objid::bigint) = :mark) as marked
                from pg_stat_activity a, watch where datname = current_database() and a.pid <> pg_backend_pid())
            """;

    /** After a failover the pid may be another session's, whose work began later than the wait. */
    private static final String STATE = SESSIONS + """
            select coalesce(
                (select case when bool_or(hidden or state_change > clock_timestamp() - interval '2 s'
                                          or state not like 'idle%' and coalesce(wait_event, '') not in ('ClientRead', 'ClientWrite'))
                             then 'WORKING' when bool_or(wait_event = 'ClientWrite') then 'SENDING'
                             when count(*) > 0 then 'AWAITING_CLIENT' end
                 from sessions
                 where marked or same_pid and (hidden or coalesce(least(xact_start, query_start), backend_start)
                                                         < waiting_since + interval '2 s')),
                (select case
                    when direct then 'GONE'
                    when :statement = '' then 'UNKNOWN'
                    when exists (select from sessions where state = 'disabled'
                                 or state = 'active' and coalesce(wait_event, '') not in ('ClientRead', 'ClientWrite')
                                    and query_start > began and query_start < clock_timestamp() - interval '500 ms'
                                    and strpos(query, :statement) > 0) then 'WORKING'
                    when :mark <> 0 then 'GONE'
                    else 'AWAITING_CLIENT' end
                 from watch))
            """;

    /** A pid counts only with a transaction that began during the watch, and has stood still since. */
    private static final String END = SESSIONS + """
            select pg_terminate_backend(pid) from sessions
            where marked or same_pid and backend_start < began + interval '2 s' and xact_start between began and waiting_since
                            and state_change < clock_timestamp() - interval '2 s'
            """;

    enum State {
        WORKING,
        /** It waits for the client to take more of the answer. */
        SENDING,
        /** It has answered or is answering, or has not had the whole question. */
        AWAITING_CLIENT,
        GONE,
        UNKNOWN
    }

    State stateOf(Watch watch) {
        return State.valueOf(
                ask(STATE, watch, statement -> statement.query(String.class).single()));
    }

    /** Ends the transaction of a lost connection, which the server may not know is lost, and which keeps its locks. */
    void end(Watch watch) {
        ask(END, watch, statement -> statement.query().listOfRows());
    }

    private <R> R ask(String sql, Watch watch, Function<JdbcClient.StatementSpec, R> answer) {
        try (Connection connection = asker.getConnection()) {
            boolean autoCommit = connection.getAutoCommit();
            connection.setAutoCommit(false);
            try (Statement setUp = connection.createStatement()) {
                // A role that the application has switched to may not see the sessions of the one that logged in.
                setUp.execute(
                        "set local role none; set local statement_timeout = " + HeartbeatConnection.TIMEOUT.toMillis());
                Wire own = Wire.of(connection);
                return answer.apply(JdbcClient.create(new SingleConnectionDataSource(connection, true))
                        .sql(sql)
                        .param("age", watch.age().toMillis())
                        .param("waited", watch.waited().toMillis())
                        .param("sameTarget", own != null && own.hasTargetOf(watch.wire()))
                        .param("ownPid", own == null ? 0 : own.pid())
                        .param("pid", watch.wire().pid())
                        .param("user", watch.wire().user())
                        .param("mark", watch.markIfAny())
                        .param("statement", watch.statementStart()));
            } finally {
                if (!connection.isClosed()) {
                    connection.rollback();
                    connection.setAutoCommit(autoCommit);
                }
            }
        } catch (SQLException e) {
            throw new UncategorizedSQLException("Asking about a connection", null, e);
        }
    }
}
