package io.protean.internal.postgres.erasure;

import io.protean.internal.erasure.ErasureRequests;
import io.protean.internal.postgres.connection.Sql;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.Arrays;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.dao.DataAccessException;
import org.springframework.jdbc.core.ArgumentPreparedStatementSetter;

/**
 * This replica's turn as its domain's eraser. A pass remembers what it has done, so it must end if a restore or a failover takes
 * some of that back, and the connection need not show it. Each write therefore commits with a new token, and only if the
 * database still has the token of the write before.
 */
public final class EraserTurn {

    /** How long an eraser that has no heartbeat may be silent. */
    static final String LASTS = Duration.ofSeconds(10).toString();

    private static final String FOLLOW = "; call ${schema}.follow_eraser_write(?, ?, ?)";
    private static final String TURN_IS_OVER = "PT004";

    private final Sql autonomous;
    private final String domain;
    private volatile UUID lastWrite = UUID.randomUUID();

    public EraserTurn(Sql autonomous, String domain) {
        this.autonomous = autonomous;
        this.domain = domain;
    }

    /** Returns false while another replica is the eraser. */
    boolean take(String replica) {
        lastWrite = UUID.randomUUID();
        return autonomous
                .of("select ${schema}.become_eraser(?, ?, ?::interval, ?)", domain, replica, LASTS, lastWrite)
                .query(Boolean.class)
                .single();
    }

    UUID lastWrite() {
        return lastWrite;
    }

    /**
     * The statement and the token go in one round trip, so a replica that freezes holds no lock.
     *
     * @return whether the statement has changed a row, or has answered with true
     * @throws ErasureRequests.TurnOver if nothing was written, since the turn is over
     */
    boolean write(String statement, @Nullable Object... parameters) {
        UUID token = UUID.randomUUID();
        Object[] all = Stream.concat(Arrays.stream(parameters), Stream.of(domain, lastWrite, token))
                .toArray();
        try {
            boolean changed = autonomous.execute(statement + FOLLOW, prepared -> run(prepared, all));
            lastWrite = token;
            return changed;
        } catch (DataAccessException failure) {
            if (failure.getCause() instanceof SQLException refusal && TURN_IS_OVER.equals(refusal.getSQLState())) {
                throw new ErasureRequests.TurnOver();
            }
            throw failure;
        }
    }

    private static boolean run(PreparedStatement statement, Object[] parameters) throws SQLException {
        new ArgumentPreparedStatementSetter(parameters).setValues(statement);
        if (!statement.execute()) {
            return statement.getUpdateCount() > 0;
        }
        try (ResultSet answer = statement.getResultSet()) {
            return answer.next() && answer.getObject(1) instanceof Boolean yes && yes;
        }
    }
}
