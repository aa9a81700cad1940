package io.protean.internal.postgres.delivery;

import io.protean.internal.delivery.process.ProcessStore;
import io.protean.internal.postgres.connection.Sql;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Process instances in PostgreSQL. */
public record PostgresProcesses(Sql transactional, Sql autonomous, String domain) implements ProcessStore {
    /** One statement either way, and the loser of a race to insert waits and then gets the winner's row. */
    private static final String LOCK = """
            insert into ${schema}.processes as p (manager, id) values (?, ?)
            on conflict (manager, id) do update
            set idle_since = case when p.status = 'AWAITED' then now() else p.idle_since end
            returning status, state, timeout_names, timeout_ids
            """;

    private static final String SAVE = """
            update ${schema}.processes
            set status = ?, state = ?, timeout_names = ?, timeout_ids = ?, idle_since = case when ? then now() end
            where manager = ? and id = ?
            """;

    @Override
    public Stored lock(Key key) {
        return transactional
                .of(LOCK, key.manager(), key.storedId())
                .query((row, number) -> {
                    List<String> names = Sql.strings(row, "timeout_names");
                    List<String> ids = Sql.strings(row, "timeout_ids");
                    return new Stored(
                            Status.valueOf(row.getString("status")),
                            row.getString("state"),
                            IntStream.range(0, names.size()).boxed().collect(Collectors.toMap(names::get, ids::get)));
                })
                .single();
    }

    @Override
    public void save(Key key, Stored instance) {
        String[] names = instance.timeouts().keySet().toArray(String[]::new);
        transactional
                .of(
                        SAVE,
                        instance.status().name(),
                        instance.state(),
                        names,
                        Arrays.stream(names).map(instance.timeouts()::get).toArray(String[]::new),
                        instance.status() != Status.RUNNING,
                        key.manager(),
                        key.storedId())
                .update();
    }

    @Override
    public void keepEarlyEvent(Key key, byte[] body) {
        transactional
                .of(
                        "insert into ${schema}.early_events (manager, process, body) values (?, ?, ?)",
                        key.manager(),
                        key.storedId(),
                        body)
                .update();
    }

    @Override
    public Optional<byte[]> takeEarlyEvent(Key key) {
        return transactional
                .of("select * from ${schema}.take_early_event(?, ?)", key.manager(), key.storedId())
                .query((row, number) -> row.getBytes(1))
                .optional();
    }

    @Override
    public Pruned prune(Duration retention, int max) {
        return autonomous
                .of("select * from ${schema}.prune_processes(?, ?::interval, ?)", domain, retention.toString(), max)
                .query((row, number) -> new Pruned(row.getLong("instances"), row.getLong("events")))
                .single();
    }
}
