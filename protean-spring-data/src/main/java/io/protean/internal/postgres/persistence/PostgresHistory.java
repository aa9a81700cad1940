package io.protean.internal.postgres.persistence;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.handling.history.HistoryStore;
import io.protean.internal.model.MessageType;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.support.context.Tenants;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The history in PostgreSQL. */
public record PostgresHistory(Sql sql) implements HistoryStore {
    /** Only {@code log_row} has an index, and it sorts as the position does. */
    private static final String OF_AGGREGATE = """
        (select stream as key, log_row, position, kind, tenant from ${schema}.messages
         union all
         select f.stream, f.message, f.message, m.kind, m.tenant
         from ${schema}.further_streams f join ${schema}.message_log m on m.position = f.message)
        """;

    private static final String OF_CORRELATION =
            "(select correlation_id as key, log_row, position, kind, tenant from ${schema}.messages)";

    private static final String OF_TENANT = "(coalesce(tenant, '') = ?::text) is not false";

    /** Bodies are built only for the page, and not for what the offset skips. */
    private static final String PAGE = """
        select position, kind, (select body from ${schema}.messages m where m.log_row = page.log_row and m.position = page.position)
        from (select log_row, position, kind %1$s and log_row %2$s= ? and position %2$s ?
              order by log_row %3$s, position %3$s offset ? limit ?) page
        order by position %3$s
        """;

    @Override
    public List<Row> read(Filter filter, @Nullable Long past, long offset, int limit) {
        boolean back = filter.newestFirst();
        long from = requireNonNullElse(past, back ? Long.MAX_VALUE : -1);
        return sql.of(
                        PAGE.formatted(from(filter), back ? "<" : ">", back ? "desc" : "asc"),
                        filter.value(),
                        kindsOf(filter),
                        wanted(filter.tenant()),
                        from,
                        from,
                        offset,
                        limit)
                .query((row, number) -> rowOf(row))
                .list();
    }

    @Override
    public long count(Filter filter) {
        return sql.of("select count(*)" + from(filter), filter.value(), kindsOf(filter), wanted(filter.tenant()))
                .query(Long.class)
                .single();
    }

    @Override
    public Optional<Instant> removedThrough(Filter filter) {
        return sql.of(
                        "select through from ${schema}.removed_messages where kind = any (?) and (category = ?::text) is not false order by through desc limit 1",
                        kindsOf(filter),
                        filter.category())
                .query((row, number) -> Sql.instant(row, "through"))
                .optional();
    }

    @Override
    public List<Link> links(String correlationId, @Nullable String tenant, int limit) {
        return sql.of(
                        "select position, id, causation_id from ${schema}.messages where correlation_id = ? and "
                                + OF_TENANT + " order by log_row, position limit ?",
                        correlationId,
                        wanted(tenant),
                        limit)
                .query((row, number) -> new Link(row.getLong(1), row.getString(2), row.getString(3)))
                .list();
    }

    @Override
    public List<Row> at(List<Long> positions) {
        long[] wanted = positions.stream().mapToLong(Long::longValue).toArray();
        // A command may be in the row after its own position.
        long[] rows = LongStream.of(wanted)
                .flatMap(position -> LongStream.of(position, position + 1))
                .toArray();
        return sql.of(
                        "select position, kind, body from ${schema}.messages where log_row = any (?) and position = any (?)",
                        rows,
                        wanted)
                .query((row, number) -> rowOf(row))
                .list();
    }

    private static String from(Filter filter) {
        return " from " + (filter.by() == By.AGGREGATE ? OF_AGGREGATE : OF_CORRELATION)
                + " m where key = ? and kind = any (?) and " + OF_TENANT;
    }

    /** No tenant's id is empty. */
    private static @Nullable String wanted(@Nullable String tenant) {
        return Tenants.ALL.equals(tenant) ? null : requireNonNullElse(tenant, "");
    }

    private static String[] kindsOf(Filter filter) {
        return filter.kinds().stream().map(Enum::name).toArray(String[]::new);
    }

    public static Row rowOf(ResultSet row) throws SQLException {
        return new Row(row.getLong("position"), MessageType.Kind.valueOf(row.getString("kind")), row.getBytes("body"));
    }
}
