package io.protean.internal.postgres.delivery;

import io.protean.exception.InvalidOperationException;
import java.sql.SQLException;
import java.util.function.Supplier;
import org.springframework.dao.DataAccessException;

/** Changes rows that a subscription's workers also lock, for somebody who has no lease. The schema's functions bound the wait. */
final class OperatorWrites {

    private static final int MOST_DEADLOCKS = 5;

    private OperatorWrites() {}

    /** A batch locks its aggregates in any order, so a change to several may lose a deadlock, and is then made again. */
    static <R> R run(Supplier<R> change) {
        for (int deadlocks = 0; ; deadlocks++) {
            try {
                return change.get();
            } catch (DataAccessException failure) {
                String state = failure.getCause() instanceof SQLException sql ? sql.getSQLState() : null;
                if ("55P03".equals(state)) {
                    throw new InvalidOperationException(
                            "Nothing was changed, since a running handler or another operator has kept it locked."
                                    + " Try again. A handler that hangs needs a handler-timeout.");
                }
                if (!"40P01".equals(state) || deadlocks == MOST_DEADLOCKS) {
                    throw failure;
                }
            }
        }
    }
}
