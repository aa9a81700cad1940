package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.retention.LogSweeps;
import io.protean.internal.model.DomainName;
import io.protean.internal.postgres.connection.Sql;

/** The retention of one domain's messages in PostgreSQL. */
public record PostgresLogSweeps(Sql sql, DomainName domain) implements LogSweeps {

    @Override
    public Swept advance(Sweep sweep, String replica, int max) {
        return sql.of(
                        "select * from ${schema}.sweep_log(?, ?, ?, ?, ?, ?, ?::timestamptz, ?, ?, ?::interval)",
                        domain.normalized(),
                        domain.typePrefix(),
                        sweep.kind().name(),
                        replica,
                        sweep.now(),
                        sweep.before(),
                        sweep.commandsBefore(),
                        sweep.kept().toArray(String[]::new),
                        max,
                        sweep.rest().toString())
                .query((row, number) -> new Swept(row.getLong("removed"), row.getBoolean("goes_on")))
                .single();
    }
}
