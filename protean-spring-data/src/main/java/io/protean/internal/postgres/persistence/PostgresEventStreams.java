package io.protean.internal.postgres.persistence;

import static java.util.Objects.requireNonNull;

import io.protean.internal.persistence.eventsourcing.EventStreams;
import io.protean.internal.persistence.eventsourcing.EventStreams.StoredEvent;
import io.protean.internal.postgres.connection.Sql;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The events and snapshots of event-sourced aggregates. A load that fits one page takes one statement. */
public record PostgresEventStreams(Sql sql, String domain) implements EventStreams {
    private static final int PAGE = 500;

    /** A deployment's snapshots outlast it by a day, so that two that run side by side keep their own. */
    private static final String SAVE = """
            with outdated as (
                delete from ${schema}.snapshots where ctid = any (array(
                    select ctid from ${schema}.snapshots
                    where stream = ? and shape <> ? and taken_at < now() - interval '1 day' for update skip locked)))
            insert into ${schema}.snapshots as s (stream, shape, version, state)
            select ?, ?, ?, ? where ${schema}.takes_snapshot(?, ?)
            on conflict (stream, shape) do update set version = excluded.version, state = excluded.state, taken_at = now()
            where excluded.version >= s.version
            """;

    @Override
    public Page read(String stream, long after, long through, @Nullable String shape) {
        List<Snapshot> snapshot = new ArrayList<>(1);
        List<StoredEvent> events = new ArrayList<>();
        sql.of(
                        "select * from ${schema}.read_events(?, ?, ?, ?, ?, ?)",
                        stream,
                        shape,
                        after,
                        through,
                        PAGE,
                        Sql.BATCH_BYTES)
                .query(row -> {
                    if (row.getBoolean("is_snapshot")) {
                        snapshot.add(new Snapshot(
                                stream, requireNonNull(shape), row.getLong("version"), row.getString("body")));
                    } else {
                        events.add(new StoredEvent(row.getLong("version"), row.getBytes("body")));
                    }
                });
        boolean cutOff = events.size() == PAGE
                || events.stream().mapToLong(event -> event.body().length).sum() >= Sql.BATCH_BYTES;
        return new Page(snapshot.isEmpty() ? null : snapshot.get(0), events, cutOff);
    }

    @Override
    public boolean endsAt(String stream, long version) {
        return version
                == sql.of(
                                "select coalesce(max(stream_version), -1) from ${schema}.message_log where stream = ? and stream_version is not null",
                                stream)
                        .query(Long.class)
                        .single();
    }

    @Override
    public long erasureEpoch() {
        return sql.of("select epoch from ${schema}.erasers where domain = ?", domain)
                .query(Long.class)
                .optional()
                .orElse(0L);
    }

    @Override
    public void save(Snapshot snapshot, long erasureEpoch) {
        sql.of(
                        SAVE,
                        snapshot.stream(),
                        snapshot.shape(),
                        snapshot.stream(),
                        snapshot.shape(),
                        snapshot.version(),
                        snapshot.state(),
                        snapshot.stream(),
                        erasureEpoch)
                .update();
    }
}
