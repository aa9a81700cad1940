package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.internal.memory.MemoryTables.RowKey;
import io.protean.internal.model.StoredType;
import io.protean.internal.query.Criteria;
import io.protean.internal.repository.Store;
import io.protean.internal.structure.DeepCopy;
import io.protean.internal.work.Conflicts;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** One type's rows in memory. A query looks at every row of the table. */
record MemoryStore<T>(StoredType<T> type, Class<?> table, MemoryProvider provider, MemoryTables tables)
        implements Store<T> {

    @Override
    public Optional<T> find(Object id) {
        return Optional.ofNullable(provider.view().find(new RowKey(table, id)))
                .filter(type.type()::isInstance)
                .map(type.type()::cast);
    }

    @Override
    public List<T> find(Criteria criteria) {
        MemoryTransaction view = provider.view();
        return matches(view, criteria)
                .map(view::find)
                .filter(Objects::nonNull)
                .map(type.type()::cast)
                .toList();
    }

    @Override
    public long count(Criteria criteria) {
        return matches(provider.view(), criteria).count();
    }

    @Override
    public boolean tracksReads() {
        MemoryTransaction transaction = provider.current();
        return transaction != null && !transaction.isReadOnly();
    }

    @Override
    public boolean holds(T object) {
        return type.idOf(object) != null && provider.view().holds(keyOf(object), object);
    }

    @Override
    public void insert(T object) {
        tables.defaults().applyTo(object);
        provider.view().insert(keyOf(object), object);
    }

    @Override
    public T merge(T detached) {
        RowKey key = keyOf(detached);
        T held = find(key.id()).orElseThrow(() -> Conflicts.changedSinceRead(type.name(), key.id(), null));
        if (detached instanceof AggregateRoot root) {
            if (root.getVersion() != ((AggregateRoot) held).getVersion()) {
                throw Conflicts.changedSinceRead(type.name(), key.id(), null);
            }
            provider.view().work().merged(root, (AggregateRoot) held);
        }
        DeepCopy.into(held, detached);
        return held;
    }

    @Override
    public void delete(T held) {
        provider.view().delete(keyOf(held));
    }

    private Stream<RowKey> matches(MemoryTransaction view, Criteria criteria) {
        MemoryQuery query = new MemoryQuery(type.type(), criteria);
        return view.rows(table).entrySet().stream()
                .filter(row -> query.matches(row.getValue()))
                .sorted(Map.Entry.comparingByValue(query.order()))
                .limit(criteria.limit())
                .map(Map.Entry::getKey);
    }

    private RowKey keyOf(T object) {
        return new RowKey(table, requireNonNull(type.idOf(object)));
    }
}
