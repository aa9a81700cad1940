package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.control.Halt;
import io.protean.internal.delivery.control.Halts;
import io.protean.internal.postgres.connection.Sql;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;

/** Pauses and open circuit breakers, as columns of their subscriptions. */
public record PostgresHalts(Sql sql, String domain) implements Halts {

    private static final String SELECT =
            "select name, paused_at, breaker_opened_at, next_probe_at, breaker_cause from ${schema}.subscriptions where ";
    private static final String UPDATE = "update ${schema}.subscriptions set ";

    @Override
    public Map<String, Halt> all() {
        Map<String, Halt> halts = new HashMap<>();
        sql.of(SELECT + "name in (select ${schema}.subscriptions_of(?))", domain)
                .query(row -> {
                    halts.put(row.getString("name"), haltIn(row));
                });
        return halts;
    }

    @Override
    public Halt of(String subscription) {
        return sql.of(SELECT + "name = ?", subscription)
                .query((row, number) -> haltIn(row))
                .optional()
                .orElse(Halt.NONE);
    }

    @Override
    public boolean pause(String subscription, Instant now) {
        return OperatorWrites.run(() -> sql.of("select ${schema}.pause(?, ?)", subscription, now)
                .query(Boolean.class)
                .single());
    }

    @Override
    public boolean resume(String subscription) {
        return update("paused_at = null where name = ? and paused_at is not null", subscription);
    }

    @Override
    public void openBreaker(String subscription, Halt.OpenBreaker breaker) {
        update(
                "breaker_opened_at = ?, next_probe_at = ?, breaker_cause = ? where name = ? and breaker_opened_at is null",
                breaker.openedAt(),
                breaker.nextProbe(),
                breaker.cause(),
                subscription);
    }

    @Override
    public void closeBreaker(String subscription) {
        update(
                "breaker_opened_at = null, next_probe_at = null, breaker_cause = null where name = ? and breaker_opened_at is not null",
                subscription);
    }

    @Override
    public void scheduleProbe(String subscription, Instant time) {
        update("next_probe_at = ? where name = ? and breaker_opened_at is not null", time, subscription);
    }

    @Override
    public boolean claimProbe(String subscription, Instant now, Instant next) {
        return update("next_probe_at = ? where name = ? and next_probe_at <= ?", next, subscription, now);
    }

    private boolean update(String clauses, Object... values) {
        return sql.of(UPDATE + clauses, values).update() > 0;
    }

    private static Halt haltIn(ResultSet row) throws SQLException {
        return new Halt(
                row.getObject("paused_at") == null ? null : Sql.instant(row, "paused_at"),
                row.getObject("breaker_opened_at") == null
                        ? null
                        : new Halt.OpenBreaker(
                                Sql.instant(row, "breaker_opened_at"),
                                Sql.instant(row, "next_probe_at"),
                                row.getString("breaker_cause")));
    }
}
