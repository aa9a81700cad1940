package io.protean.internal.postgres.persistence;

import static java.util.stream.Collectors.joining;

import io.protean.internal.model.message.Message;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Types;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The statement that appends some rows. It has only the parts that those rows need, since PostgreSQL sets every part of a
 * plan up anew on each run, which costs more than the insert. For the same reason it is not a function in the schema.
 *
 * @param rows their number if each value has a placeholder, or 0 if the values come in arrays. PostgreSQL plans a statement
 *     that takes arrays each time, and the other kind once for each connection
 */
record AppendForm(
        int rows, boolean checksPredecessor, boolean snapshot, boolean external, boolean further, Append ending) {

    /** This keeps the number of different statements, which each connection holds prepared, small. */
    private static final int MOST_ROWS_WITH_PLACEHOLDERS = 8;

    private static final List<LogColumn> COLUMNS = List.of(LogColumn.values());

    /** Under a stricter isolation, the format that the statement sees may be one that no longer holds. */
    private static final String APPEND = """
        with entry as materialized (
            select nextval('${schema}.message_log_position_seq') as position, e.* from %s e (%s)),
        logged as (
            insert into ${schema}.message_log (position, %s) select position, %s from entry returning position),
        queued as (
            insert into ${schema}.outbox (message, backfill, broker, category, stream)
            select position, lane <> category, 'default', category, lane from entry where lane is not null %s) %s
        select case when (select compact from ${schema}.log_format where only_row)
                     and current_setting('transaction_isolation') = 'read committed' then position
                    else ${schema}.expanded(position) end
        from logged
        """;

    /**
     * The event before must be there, and the unique index sees to it that no later one is. The order leaves the planner no
     * other index, whatever the statistics say.
     */
    private static final String CHECKED_VERSION = """
        case when follows is null or (
            select m.stream_version = entry.stream_version - 1 and follows in (m.id, '%s')
            from ${schema}.message_log m where m.stream = entry.stream and m.stream_version < entry.stream_version
            order by m.stream_version desc limit 1)
        then stream_version else ${schema}.refuse_if_out_of_date(stream, stream_version, follows) end
        """.formatted(Message.Predecessor.ANY_ID);

    private static final String EXTERNAL =
            "union all select position, false, broker, category, category from entry, unnest(external_brokers::text[]) broker";
    private static final String FURTHER = """
        , further as (
            insert into ${schema}.further_streams (message, stream)
            select position, unnest(further_streams::text[]) from entry)
        """;

    private static final String SNAPSHOT = """
        , saved as (
            insert into ${schema}.snapshots as s (stream, shape, version, state)
            select stream, snapshot_shape, stream_version - 1, snapshot_state from entry
            where snapshot_state is not null and ${schema}.takes_snapshot(stream, snapshot_epoch)
            on conflict (stream, shape) do update set version = excluded.version, state = excluded.state, taken_at = now()
            where excluded.version >= s.version)
        """;

    /** A plan that was cached while the log was short would stay a sequential scan. */
    private static final String PIN_PLAN = "set local enable_seqscan = off; ";

    static AppendForm of(List<LogEntry> entries, Append ending) {
        boolean checksPredecessor = false;
        boolean snapshot = false;
        boolean external = false;
        boolean further = false;
        for (LogEntry entry : entries) {
            checksPredecessor |= entry.message().follows() != null;
            snapshot |= LogColumn.SNAPSHOT_STATE.valueIn(entry) != null;
            external |= LogColumn.goesOutside(entry);
            further |= entry.message().histories().size() > 1;
        }
        int rows = entries.size() > MOST_ROWS_WITH_PLACEHOLDERS ? 0 : entries.size();
        return new AppendForm(rows, checksPredecessor, snapshot, external, further, ending);
    }

    String sql() {
        String row = "(" + list(COLUMNS.stream(), column -> "?::" + column.sqlType) + ")";
        String append = APPEND.formatted(
                rows == 0
                        ? "unnest(" + list(COLUMNS.stream(), column -> "?::" + column.sqlType + "[]") + ")"
                        : "(values " + String.join(", ", Collections.nCopies(rows, row)) + ")",
                list(COLUMNS.stream(), LogColumn::sqlName),
                list(COLUMNS.stream().filter(LogColumn::isStored), LogColumn::sqlName),
                list(
                        COLUMNS.stream().filter(LogColumn::isStored),
                        column -> column == LogColumn.STREAM_VERSION && checksPredecessor
                                ? CHECKED_VERSION
                                : column.sqlName()),
                external ? EXTERNAL : "",
                (further ? FURTHER : "") + (snapshot ? SNAPSHOT : ""));
        return (checksPredecessor ? PIN_PLAN : "") + ending.around(append);
    }

    void bind(PreparedStatement statement, List<LogEntry> entries) throws SQLException {
        int index = 0;
        if (rows == 0) {
            for (LogColumn column : COLUMNS) {
                statement.setObject(
                        ++index, entries.stream().map(column::valueIn).toArray(String[]::new));
            }
            return;
        }
        for (LogEntry entry : entries) {
            for (LogColumn column : COLUMNS) {
                // The server reads a value of no stated type as the cast says, and the plan needs no step to convert
                // it.
                statement.setObject(++index, column.valueIn(entry), Types.OTHER);
            }
        }
    }

    private static String list(Stream<LogColumn> columns, Function<LogColumn, String> text) {
        return columns.map(text).collect(joining(", "));
    }
}
