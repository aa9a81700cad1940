package io.protean.internal.postgres.persistence;

import io.protean.internal.model.message.CommittingLog;
import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageLog;
import io.protean.internal.postgres.connection.Sql;
import java.sql.PreparedStatement;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.springframework.dao.DataAccessException;

/** Appends a transaction's messages and outbox rows in one statement, whatever their number. */
public sealed class PostgresLog implements MessageLog {

    private final Sql transactional;
    private final Sql autonomous;

    private PostgresLog(Sql transactional, Sql autonomous) {
        this.transactional = transactional;
        this.autonomous = autonomous;
    }

    /** Behind the application's own wrapper or router, each transaction commits through JDBC, on its own connection. */
    public static MessageLog of(Sql transactional, Sql autonomous) {
        return transactional.hasPlainConnections()
                ? new Committing(transactional, autonomous)
                : new PostgresLog(transactional, autonomous);
    }

    @Override
    public List<LoggedEvent> append(List<Message> messages) {
        return append(messages, entries -> Append.IN_TRANSACTION.run(transactional, entries));
    }

    @Override
    public boolean reviewFormat(int maxRows) {
        return autonomous
                .of("select ${schema}.review_log_format(?)", maxRows)
                .query(Boolean.class)
                .single();
    }

    @Override
    public void ping() {
        autonomous.call("select from ${schema}.message_log limit 0");
    }

    private static List<LoggedEvent> append(List<Message> messages, Function<List<LogEntry>, long[]> statement) {
        List<LogEntry> entries = LogEntry.of(messages);
        long[] positions;
        try {
            positions = statement.apply(entries);
        } catch (DataAccessException failure) {
            throw Append.explain(failure, entries);
        }
        List<LoggedEvent> events = new ArrayList<>(entries.size());
        for (int i = 0; i < positions.length; i++) {
            Message message = entries.get(i).message();
            if (LogEntry.isEvent(message)) {
                events.add(new LoggedEvent(positions[i], message.metadata()));
            }
        }
        return events;
    }

    private static final class Committing extends PostgresLog implements CommittingLog {

        /** A larger append would slow the others down by more than it saves. */
        private static final int MOST_SHARED_BYTES = 32 * 1024;

        private final Sql sql;
        private final SharedCommits shared;

        Committing(Sql transactional, Sql autonomous) {
            super(transactional, autonomous);
            this.sql = transactional;
            this.shared = new SharedCommits(transactional);
        }

        @Override
        public List<LoggedEvent> appendAndCommit(List<Message> messages) {
            return PostgresLog.append(
                    messages,
                    entries -> sql.isBlank() && isSmall(entries)
                            ? shared.commit(entries)
                            : Append.WITH_COMMIT.run(sql, entries));
        }

        @Override
        public void commitWithoutWaiting() {
            sql.execute("set local synchronous_commit = off; commit", PreparedStatement::execute);
        }

        private static boolean isSmall(List<LogEntry> entries) {
            long bytes = 0;
            for (LogEntry entry : entries) {
                bytes += entry.size();
            }
            return bytes <= MOST_SHARED_BYTES;
        }
    }
}
