package io.protean.internal.postgres.delivery;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.postgres.connection.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Gives events their positions. Working out a stream's state would take the server longer than the numbering, so the last
 * state that was read stands in for as long as the database has the same incarnation.
 */
final class Numbering {

    private static final int LONGEST_RUN_TO_READ = 100;
    private static final int MOST_BYTES_TO_READ = 256 * 1024;
    private static final String STATE =
            "select *, (select ${schema}.incarnation()) from ${schema}.stream_states where id = ?";

    private final Sql sql;
    private final Map<Integer, Known> known = new ConcurrentHashMap<>();

    private record Known(OutboxStream stream, String incarnation) {}

    private record Run(int stream, long first, long last, String incarnation, List<Outbox.Entry> entries) {}

    Numbering(Sql autonomous) {
        this.sql = autonomous;
    }

    List<Outbox.Numbered> run(String broker, int max, int maxBackfill, boolean read) {
        List<Run> runs = sql.execute("select * from ${schema}.number_events(?, ?, ?, ?, ?)", statement -> {
            statement.setString(1, broker);
            statement.setInt(2, max);
            statement.setInt(3, maxBackfill);
            statement.setInt(4, read ? LONGEST_RUN_TO_READ : 0);
            statement.setInt(5, MOST_BYTES_TO_READ);
            try (ResultSet rows = statement.executeQuery()) {
                return runsIn(rows);
            }
        });
        List<Outbox.Numbered> numbered = new ArrayList<>(runs.size());
        for (Run run : runs) {
            boolean whole = run.entries().size() == run.last() - run.first() + 1;
            stateAt(run)
                    .ifPresent(stream -> numbered.add(new Outbox.Numbered(
                            stream.withHead(run.last()), run.first(), whole ? run.entries() : List.of())));
        }
        return numbered;
    }

    /** Takes a row of {@code stream_states} with the column {@code incarnation}. */
    OutboxStream remember(ResultSet row) throws SQLException {
        OutboxStream stream = streamOf(row);
        known.put(stream.id(), new Known(stream, row.getString("incarnation")));
        return stream;
    }

    static OutboxStream streamOf(ResultSet row) throws SQLException {
        return new OutboxStream(
                row.getInt("id"),
                row.getString("name"),
                row.getBoolean("backfill"),
                row.getBoolean("is_foreign"),
                row.getString("timeline"),
                row.getLong("head"),
                row.getLong("published"),
                row.getLong("settled"),
                Sql.strings(row, "subscriptions"),
                Sql.strings(row, "groups"));
    }

    /** Empty if the database has become another since the run was numbered. The relay's survey then finds what is there. */
    private Optional<OutboxStream> stateAt(Run run) {
        Optional<OutboxStream> state = knownAt(run);
        // A head that has gone back, with no new incarnation, is of a table that was emptied and filled again.
        if (state.isEmpty() || state.get().head() >= run.first()) {
            sql.of(STATE, run.stream()).query((row, number) -> remember(row)).list();
            return knownAt(run);
        }
        return state;
    }

    private Optional<OutboxStream> knownAt(Run run) {
        return Optional.ofNullable(known.get(run.stream()))
                .filter(last -> last.incarnation().equals(run.incarnation()))
                .map(Known::stream);
    }

    private static List<Run> runsIn(ResultSet rows) throws SQLException {
        List<Run> runs = new ArrayList<>(1);
        Run run = null;
        while (rows.next()) {
            String messageId = rows.getString("message_id");
            if (messageId == null) {
                run = new Run(
                        rows.getInt("stream_id"),
                        rows.getLong("first"),
                        rows.getLong("last"),
                        rows.getString("incarnation"),
                        new ArrayList<>());
                runs.add(run);
            } else {
                List<Outbox.Entry> entries = requireNonNull(run).entries();
                entries.add(new Outbox.Entry(run.first() + entries.size(), messageId, rows.getBytes("body")));
            }
        }
        return runs;
    }
}
