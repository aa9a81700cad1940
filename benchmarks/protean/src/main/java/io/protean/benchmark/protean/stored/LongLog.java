package io.protean.benchmark.protean.stored;

import io.protean.benchmark.workload.Phase;
import io.protean.benchmark.workload.Sizes;
import java.util.HashMap;
import java.util.Map;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Component;

/** Fills the log with copies of its messages, each command with its event under a correlation id of its own. */
@Component("longLog")
record LongLog(JdbcTemplate jdbc, Sql sql, Sizes sizes) implements Phase {
    private static final String INDEXES = """
            select indexrelid::regclass::text, pg_get_indexdef(indexrelid) from pg_index
            where indrelid = 'protean_system.message_log'::regclass and not indisprimary
            """;

    private static final String OTHER_COLUMNS = """
            select quote_ident(column_name) from information_schema.columns
            where table_schema = 'protean_system' and table_name = 'message_log'
              and column_name not in ('position', 'correlation_id') and is_generated = 'NEVER'
            """;

    /** Half of the ids are random, as those from other services are, and half are earlier ones of our own. */
    private static final String COPY = """
            insert into protean_system.message_log (correlation_id, {columns})
            select case when copy % 2 = 0 then md5(copy || correlation_id)
                        else left(correlation_id, 4) || lpad(to_hex(copy), 8, '0') || right(correlation_id, 20) end,
                   {columns}
            from generate_series(1, ?) copy,
                 (select * from protean_system.message_log order by position desc limit 5000) message
            """;

    @Override
    public Map<String, Double> run() {
        // Building an index afterwards takes a fraction of the time.
        Map<String, String> indexes = new HashMap<>();
        jdbc.query(INDEXES, row -> {
            indexes.put(row.getString(1), row.getString(2));
        });
        indexes.keySet().forEach(name -> jdbc.execute("drop index " + name));
        String columns = String.join(", ", jdbc.queryForList(OTHER_COLUMNS, String.class));
        jdbc.update(COPY.replace("{columns}", columns), sizes.measured() / 20);
        indexes.values().forEach(jdbc::execute);
        jdbc.execute("vacuum analyze protean_system.message_log");
        jdbc.execute("checkpoint");
        return Map.of(
                "log_messages", sql.number("select count(*) from protean_system.messages"),
                "log_mb", sql.number("select pg_total_relation_size('protean_system.message_log') / 1048576"));
    }
}
