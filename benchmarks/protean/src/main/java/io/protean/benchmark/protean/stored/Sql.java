package io.protean.benchmark.protean.stored;

import static java.util.Objects.requireNonNull;

import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.stereotype.Component;

/** Queries that return one number. */
@Component
record Sql(JdbcTemplate jdbc) {

    private static final int POLLS = 3000;
    private static final int PAUSE_MILLIS = 20;

    double number(String query) {
        return requireNonNull(jdbc.queryForObject(query, Double.class));
    }

    void awaitAtLeast(long least, String query) throws InterruptedException {
        for (int polls = 0; number(query) < least; polls++) {
            if (polls == POLLS) {
                throw new IllegalStateException("This did not reach " + least + " in a minute: " + query);
            }
            Thread.sleep(PAUSE_MILLIS);
        }
    }
}
