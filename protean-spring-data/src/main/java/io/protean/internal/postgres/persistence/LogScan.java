package io.protean.internal.postgres.persistence;

import io.protean.internal.model.DomainName;
import io.protean.internal.postgres.connection.Sql;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Goes through one domain's messages in the order of the log, a bounded part at a time. */
public record LogScan(Sql sql, DomainName domain) {

    private static final int ROWS = 1000;

    /** The time of the newest of the domain's messages that retention has removed. */
    public Optional<Instant> removedThrough() {
        return sql.of(
                        "select through from ${schema}.removed_messages where starts_with(type, ?) order by through desc limit 1",
                        domain.typePrefix())
                .query((row, number) -> Sql.instant(row, "through"))
                .optional();
    }

    /**
     * Hands over the messages that had committed at the start, in the wire format. A null leaves that end of the time open.
     *
     * @param sink takes one part, and returns false to stop
     */
    public void export(@Nullable Instant since, @Nullable Instant before, Predicate<List<String>> sink) {
        long end = sql.of("select ${schema}.end_of_log()").query(Long.class).single();
        AtomicLong reached = new AtomicLong();
        for (boolean wanted = true; wanted && reached.get() < end; ) {
            List<String> bodies = new ArrayList<>();
            sql.of(
                            "select * from ${schema}.read_log(?, ?, ?, null, ?::timestamptz, ?::timestamptz, ?, ?)",
                            reached.get(),
                            end,
                            domain.typePrefix(),
                            since,
                            before,
                            ROWS,
                            Sql.BATCH_BYTES)
                    .query(row -> {
                        reached.set(row.getLong("log_row"));
                        Optional.ofNullable(row.getString("body")).ifPresent(bodies::add);
                    });
            wanted = sink.test(bodies);
        }
    }
}
