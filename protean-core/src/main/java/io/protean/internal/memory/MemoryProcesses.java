package io.protean.internal.memory;

import io.protean.exception.ExpectedVersionException;
import io.protean.internal.delivery.process.ProcessStore;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Process instances as rows in memory. Where the database makes a second writer wait, this gives it a conflict. */
record MemoryProcesses(Supplier<MemoryProvider> provider, Clock clock) implements ProcessStore {
    private static final class Row {
        Stored stored = Stored.AWAITED;
        Instant changed = Instant.EPOCH;
        final List<EarlyEvent> earlyEvents = new ArrayList<>();
    }

    @SuppressWarnings("ArrayRecordComponent") // Compared by its state alone.
    private record EarlyEvent(byte[] body, Instant kept) {}

    @Override
    public Stored lock(Key key) {
        return rowOf(key).stored;
    }

    @Override
    public void save(Key key, Stored instance) {
        change(key).stored = instance;
    }

    @Override
    public void keepEarlyEvent(Key key, byte[] body) {
        change(key).earlyEvents.add(new EarlyEvent(body, clock.instant()));
    }

    @Override
    public Optional<byte[]> takeEarlyEvent(Key key) {
        List<EarlyEvent> kept = rowOf(key).earlyEvents;
        return kept.isEmpty() ? Optional.empty() : Optional.of(kept.remove(0).body());
    }

    @Override
    public Pruned prune(Duration retention, int max) {
        Instant before = clock.instant().minus(retention);
        try {
            return provider.get()
                    .execute(work -> pruneBefore(before, provider.get().view()));
        } catch (ExpectedVersionException stepCameBetween) {
            return new Pruned(0, 0);
        }
    }

    void rewriteStates(BiFunction<Key, String, String> change) {
        rewrite((key, row) -> {
            Stored was = row.stored;
            row.stored = was.state() == null
                    ? was
                    : new Stored(was.status(), change.apply(key, was.state()), was.timeouts());
        });
    }

    void rewriteEarlyEvents(BiFunction<Key, byte[], byte[]> change) {
        rewrite((key, row) ->
                row.earlyEvents.replaceAll(early -> new EarlyEvent(change.apply(key, early.body()), early.kept())));
    }

    /** A step that comes in between makes it fail, and the erasure try again. */
    private void rewrite(BiConsumer<Key, Row> change) {
        provider.get().execute(work -> {
            MemoryTransaction transaction = provider.get().view();
            for (MemoryTables.RowKey key : transaction.rows(Row.class).keySet()) {
                if (transaction.find(key) instanceof Row row) {
                    change.accept((Key) key.id(), row);
                }
            }
            return work;
        });
    }

    private static Pruned pruneBefore(Instant before, MemoryTransaction transaction) {
        long instances = 0;
        long events = 0;
        for (MemoryTables.RowKey key : transaction.rows(Row.class).keySet()) {
            if (transaction.find(key) instanceof Row row && row.stored.status() != Status.RUNNING) {
                events += row.earlyEvents.size();
                row.earlyEvents.removeIf(early -> early.kept().isBefore(before));
                events -= row.earlyEvents.size();
                if (row.changed.isBefore(before)) {
                    transaction.delete(key);
                    instances++;
                }
            }
        }
        return new Pruned(instances, events);
    }

    private Row change(Key key) {
        Row row = rowOf(key);
        // Every step must write, or two at once would not meet.
        row.changed = Collections.max(List.of(clock.instant(), row.changed.plusNanos(2000)));
        return row;
    }

    private Row rowOf(Key key) {
        MemoryTransaction transaction = provider.get().view();
        MemoryTables.RowKey rowKey = new MemoryTables.RowKey(Row.class, key);
        if (transaction.find(rowKey) instanceof Row row) {
            return row;
        }
        Row row = new Row();
        transaction.insert(rowKey, row);
        return row;
    }
}
