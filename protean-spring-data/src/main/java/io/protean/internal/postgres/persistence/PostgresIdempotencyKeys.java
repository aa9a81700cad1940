package io.protean.internal.postgres.persistence;

import static java.util.Objects.requireNonNull;

import io.protean.internal.handling.idempotency.IdempotencyKeys;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.postgres.connection.Sql;
import java.time.Duration;
import java.util.Optional;

/** The primary key is the lock: an insert waits for the transaction that has inserted the same id. */
public record PostgresIdempotencyKeys(Sql transactional, Sql autonomous) implements IdempotencyKeys {

    /** It locks the earlier row even when it leaves it unchanged, so that is still there to be read afterwards. */
    private static final String CLAIM = """
        insert into ${schema}.idempotency_keys as k (id, fingerprint, expires_at)
        values (decode(?, 'hex'), decode(?, 'hex'), clock_timestamp() + ? * interval '1 millisecond')
        on conflict (id) do update set fingerprint = excluded.fingerprint, expires_at = excluded.expires_at, result = null
        where k.expires_at <= now()
        """;

    private static final String EARLIER =
            "select encode(fingerprint, 'hex'), result, correlation_id from ${schema}.idempotency_keys where id = decode(?, 'hex')";

    private static final String PRUNE = """
        delete from ${schema}.idempotency_keys
        where id = any (array(select id from ${schema}.idempotency_keys where expires_at <= now()
                              order by expires_at limit ? for update skip locked))
        """;

    @Override
    public Optional<Earlier> claim(UnitOfWork work, String id, String fingerprint, Duration retention) {
        if (transactional.of(CLAIM, id, fingerprint, retention.toMillis()).update() == 1) {
            return Optional.empty();
        }
        return Optional.of(transactional
                .of(EARLIER, id)
                .query((row, number) -> new Earlier(row.getString(1), row.getString(2), row.getString(3)))
                .single());
    }

    @Override
    public void record(String id, String result, MessageMetadata command) {
        transactional
                .of(
                        "update ${schema}.idempotency_keys set result = ?, correlation_id = ?, command_type = ?, command_id = ?, tenant = ? where id = decode(?, 'hex')",
                        result,
                        requireNonNull(command.correlationId()),
                        command.type(),
                        command.id(),
                        command.tenant(),
                        id)
                .update();
    }

    @Override
    public boolean prune(int limit) {
        return autonomous.of(PRUNE, limit).update() == limit;
    }
}
