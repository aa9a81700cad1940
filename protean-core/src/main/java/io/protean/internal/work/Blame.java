package io.protean.internal.work;

import io.protean.exception.ExpectedVersionException;
import io.protean.internal.reflect.Causes;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.util.List;

/** Tells the failures that say nothing about the message in hand: outages, conflicts and deadlocks. */
public final class Blame {
    /**
     * A lost connection, a serialization failure or deadlock, a server that is out of resources or shutting down, and one
     * that has become a standby.
     */
    private static final List<String> BLAMELESS_STATES = List.of("08", "40001", "40P01", "53", "57P", "25006");

    private Blame() {}

    public static boolean isBlameless(Throwable failure) {
        return Causes.of(failure)
                .anyMatch(cause -> (cause instanceof ExpectedVersionException
                                && !(cause instanceof DuplicateKeyConflict))
                        || cause instanceof StoreUnavailable
                        || cause instanceof SQLTransientConnectionException
                        || (cause instanceof SQLException sql
                                && BLAMELESS_STATES.stream().anyMatch(String.valueOf(sql.getSQLState())::startsWith)));
    }
}
