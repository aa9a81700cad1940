package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.memory.MemoryTables.RowKey;
import io.protean.internal.model.StoredType;
import io.protean.internal.persistence.query.Conditions;
import io.protean.internal.persistence.query.Fields;
import io.protean.internal.persistence.query.PlainValues;
import io.protean.internal.persistence.repository.StateStore;
import io.protean.spi.Capability;
import io.protean.spi.Condition;
import io.protean.spi.Criteria;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One type's rows in memory. A query looks at every row of the table. */
record MemoryStore<T>(
        StoredType<T> type,
        Class<?> table,
        MemoryProvider provider,
        MemoryTables tables,
        Fields fields,
        TenantRows tenants)
        implements StateStore<T> {
    private static final Set<Capability> CAPABILITIES =
            Set.copyOf(EnumSet.complementOf(EnumSet.of(Capability.RAW_QUERIES, Capability.SCHEMA_MANAGEMENT)));

    @Override
    public Set<Capability> capabilities() {
        return CAPABILITIES;
    }

    @Override
    public Optional<T> find(Object id) {
        return Optional.ofNullable(provider.view().find(tenants.keyOf(id)))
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
    public long count(Condition where) {
        return matches(provider.view(), Criteria.of(where)).count();
    }

    @Override
    public boolean exists(Condition where) {
        return count(where) > 0;
    }

    @Override
    public List<T> raw(String query, List<@Nullable Object> parameters) {
        throw new UnsupportedOperationException("Memory has no query language");
    }

    @Override
    public long updateAll(Condition where, Map<String, @Nullable Object> values) {
        return inBulk(where, held -> fields.write(held, values));
    }

    @Override
    public long deleteAll(Condition where) {
        return inBulk(where, this::delete);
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
        tenants.assignTo(object);
        provider.view().insert(keyOf(object), object);
    }

    @Override
    public T merge(T detached) {
        return StateStore.copyInto(
                find(requireNonNull(type.idOf(detached))),
                detached,
                type,
                provider.view().work());
    }

    @Override
    public void delete(T held) {
        provider.view().delete(keyOf(held));
    }

    private long inBulk(Condition where, Consumer<T> change) {
        provider.view().release(table);
        List<T> matches = find(Criteria.of(where));
        matches.forEach(change);
        provider.view().release(table);
        return matches.size();
    }

    private Stream<RowKey> matches(MemoryTransaction view, Criteria criteria) {
        Predicate<RowKey> visible = tenants.visible();
        return Conditions.convert(criteria, path -> path, (path, value) -> comparable(value))
                .applyTo(
                        view.rows(table).entrySet().stream()
                                .filter(row -> type.type().isInstance(row.getValue()) && visible.test(row.getKey())),
                        (row, path) -> {
                            Object value = fields.leaf(path).valueIn(row.getValue(), 0);
                            return value == null ? null : comparable(value);
                        })
                .map(Map.Entry::getKey);
    }

    private static Object comparable(Object value) {
        return value instanceof byte[] bytes ? HexFormat.of().formatHex(bytes) : PlainValues.toPlain(value);
    }

    private RowKey keyOf(T object) {
        return tenants.keyOf(requireNonNull(type.idOf(object)));
    }
}
