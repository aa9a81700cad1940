package io.protean.internal.persistence.provider;

import io.protean.internal.persistence.unitofwork.Changes;
import io.protean.internal.persistence.unitofwork.Optimism;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.spi.Capability;
import io.protean.spi.Dao;
import io.protean.spi.Row;
import io.protean.spi.Session;
import io.protean.spi.Table;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One unit of work's objects in one database, with its session. Writes reach the session as late as they can, so that a
 * failure leaves nothing behind even where there are no transactions.
 */
final class HeldRows implements Changes {
    private static final Logger logger = LoggerFactory.getLogger(HeldRows.class);

    private final NamedDatabase database;
    private final UnitOfWork work;
    private final Map<Key, HeldRow<?>> rows = new LinkedHashMap<>();
    private @Nullable Session session;
    private boolean hasWritten;

    private record Key(Table table, String id) {}

    private HeldRows(NamedDatabase database, UnitOfWork work) {
        this.database = database;
        this.work = work;
        // What can still be taken back goes first, in all databases, before any of them commits.
        if (database.has(Capability.TRANSACTIONS)) {
            work.hooks().afterAppend(this::push);
        }
        work.hooks().lastBeforeCommit(this::commit);
        work.hooks().afterCommit(this::close);
        work.hooks().onRollback(this::close);
    }

    static HeldRows of(NamedDatabase database, UnitOfWork work) {
        // This database may take a write for good before the append has checked a cached aggregate.
        Optimism.settle();
        return (HeldRows) work.changesOf(database.name(), () -> new HeldRows(database, work));
    }

    <R extends @Nullable Object> R call(Table table, Function<Dao, R> access) {
        return database.<R>call(() -> {
            if (session == null) {
                session = database.provider().openSession();
            }
            return access.apply(session.dao(table));
        });
    }

    @SuppressWarnings("unchecked")
    <T> Optional<HeldRow<T>> find(RowMapping<T> table, String id) {
        return Optional.ofNullable((HeldRow<T>) rows.get(new Key(table, id)));
    }

    /** Returns the unit of work's own instance of a row that has been read, unless it has removed that. */
    <T> Optional<T> adopt(RowMapping<T> table, Row row) {
        T loaded = table.entityOf(row);
        return hold(table, table.idOf(loaded), () -> HeldRow.loaded(table, loaded, row.version()))
                .instance();
    }

    @SuppressWarnings("unchecked")
    <T> HeldRow<T> hold(RowMapping<T> table, String id, Supplier<HeldRow<T>> create) {
        return (HeldRow<T>) rows.computeIfAbsent(new Key(table, id), first -> create.get());
    }

    /** Readies a table for a query, and returns the changes that its result will lack. */
    Map<String, HeldRow<?>> beforeQuery(Table table) {
        flush();
        if (database.has(Capability.TRANSACTIONS)) {
            push();
        }
        return rows.entrySet().stream()
                .filter(row ->
                        row.getKey().table().equals(table) && row.getValue().isPending())
                .collect(Collectors.toMap(row -> row.getKey().id(), Map.Entry::getValue));
    }

    /** For what only the database can do, on all changes so far. */
    void writeThrough() {
        flush();
        push();
    }

    void wrote() {
        hasWritten = true;
        if (!database.has(Capability.TRANSACTIONS)) {
            work.hooks().partlyCommitted();
        }
    }

    void forget(Table table) {
        rows.keySet().removeIf(key -> key.table().equals(table));
    }

    @Override
    public void detectChanges() {
        List.copyOf(rows.values()).forEach(row -> row.detectChange(work));
    }

    @Override
    public void flush() {
        List.copyOf(rows.values()).forEach(row -> row.flush(work));
    }

    @Override
    public void clear() {
        rows.values().removeIf(row -> !row.isPending());
        rows.values().forEach(HeldRow::forgetInstance);
    }

    private void push() {
        for (HeldRow<?> row : rows.values()) {
            if (row.isPending()) {
                call(row.mapping(), dao -> {
                    row.push(dao);
                    return row;
                });
                wrote();
            }
        }
    }

    private void commit() {
        push();
        Session open = session;
        if (open != null) {
            database.call(() -> {
                open.commit();
                return open;
            });
        }
        if (hasWritten && !database.sharesLog()) {
            work.hooks().partlyCommitted();
        }
    }

    private void close() {
        try {
            if (session != null) {
                session.close();
            }
        } catch (RuntimeException failure) {
            logger.warn("Could not close a session of the database '{}'", database.name(), failure);
        }
    }
}
