package io.protean.internal.postgres.persistence;

import io.protean.internal.model.message.Message;
import io.protean.internal.persistence.unitofwork.Conflicts;
import io.protean.internal.postgres.connection.Sql;
import java.sql.ResultSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;
import org.springframework.dao.DataAccessException;

/** The ways to send an append. Each is one round trip, since the driver sends its statements together. */
enum Append {
    IN_TRANSACTION("", ""),
    WITH_COMMIT("", "; commit"),
    /** One entry that waits for a lock must not hold up those of other transactions. */
    WITH_SHARED_COMMIT("set local lock_timeout = '200ms'; ", "; commit");

    private static final Map<AppendForm, String> STATEMENTS = new ConcurrentHashMap<>();
    private static final String OUT_OF_DATE = "PT002";
    private static final String UNIQUE_VIOLATION = "23505";

    private final String before;
    private final String after;

    Append(String before, String after) {
        this.before = before;
        this.after = after;
    }

    String around(String append) {
        return before + append + after;
    }

    /** Returns the position of each entry. */
    long[] run(Sql sql, List<LogEntry> entries) {
        AppendForm form = AppendForm.of(entries, this);
        return sql.execute(STATEMENTS.computeIfAbsent(form, AppendForm::sql), statement -> {
            form.bind(statement, entries);
            // The driver may be set to fetch rows in portions, and none can be fetched after the commit.
            statement.setFetchSize(0);
            boolean hasRows = statement.execute();
            while (!hasRows && statement.getUpdateCount() != -1) {
                hasRows = statement.getMoreResults();
            }
            long[] positions = new long[entries.size()];
            try (ResultSet rows = statement.getResultSet()) {
                for (int i = 0; rows.next(); i++) {
                    positions[i] = rows.getLong(1);
                }
            }
            return positions;
        });
    }

    /** Returns the version conflict that made an append fail, or else the failure itself. */
    static RuntimeException explain(DataAccessException failure, List<LogEntry> entries) {
        ServerErrorMessage refusal = refusalIn(failure);
        Message loser = null;
        if (refusal != null && OUT_OF_DATE.equals(refusal.getSQLState())) {
            loser = first(entries, event -> event.follows() != null);
        } else if (refusal != null
                && UNIQUE_VIOLATION.equals(refusal.getSQLState())
                && "message_log_stream_stream_version_idx".equals(refusal.getConstraint())) {
            // The words of the detail depend on the server's language, and the key in it does not.
            String detail = String.valueOf(refusal.getDetail());
            loser = first(
                    entries, event -> detail.contains("(" + event.firstHistory() + ", " + event.streamVersion() + ")"));
            loser = loser == null ? first(entries, event -> event.streamVersion() >= 0) : loser;
        }
        return loser == null ? failure : Conflicts.versionTaken(loser);
    }

    /** Whether the server has refused a statement and gone on, so that nothing can have been committed. */
    static boolean wasRefused(RuntimeException failure) {
        ServerErrorMessage refusal = refusalIn(failure);
        // These classes are of lost connections, shutdowns and faults of the server, which may follow a commit.
        return refusal != null && !String.valueOf(refusal.getSQLState()).matches("(08|53|57P|58|XX).*");
    }

    private static @Nullable ServerErrorMessage refusalIn(RuntimeException failure) {
        return failure.getCause() instanceof PSQLException cause ? cause.getServerErrorMessage() : null;
    }

    private static @Nullable Message first(List<LogEntry> entries, Predicate<Message> test) {
        return entries.stream().map(LogEntry::message).filter(test).findFirst().orElse(null);
    }
}
