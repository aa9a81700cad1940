package io.protean.benchmark.workload;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import jdk.jfr.Recording;
import org.springframework.jdbc.core.JdbcTemplate;

/** Records one phase: the JVM with Flight Recorder, and the database with {@code pg_stat_statements}. */
record Profile(JdbcTemplate jdbc, Path directory) {
    private static final String STATEMENTS = """
            select format('%8s calls %8s ms %11s WAL bytes  %s%s', calls, round(total_exec_time), wal_bytes,
                          case when not toplevel then '(nested) ' end, left(regexp_replace(query, '\\s+', ' ', 'g'), 200))
            from pg_stat_statements order by total_exec_time desc limit 40
            """;

    Map<String, Double> around(String name, Phase phase) throws Exception {
        jdbc.execute("create extension if not exists pg_stat_statements; select pg_stat_statements_reset()");
        try (Recording recording = new Recording(jdk.jfr.Configuration.getConfiguration("profile"))) {
            recording.start();
            Map<String, Double> figures = phase.run();
            recording.dump(directory.resolve(name + ".jfr"));
            Files.write(directory.resolve(name + "-statements.txt"), jdbc.queryForList(STATEMENTS, String.class));
            return figures;
        }
    }
}
