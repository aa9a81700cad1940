package io.protean.test.conformance;

import io.protean.exception.ExpectedVersionException;
import io.protean.spi.Capability;
import io.protean.spi.Condition;
import io.protean.spi.Criteria;
import io.protean.spi.Dao;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.Lookup;
import io.protean.spi.Row;
import io.protean.spi.Session;
import io.protean.spi.Table;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** A provider that declares everything, and keeps all promises but one. */
final class FlawedProvider implements DatabaseProvider {
    private final Capability flaw;
    private final Set<Capability> declared;
    private final Map<List<String>, Row> committed = new ConcurrentHashMap<>();

    FlawedProvider(Capability flaw, Set<Capability> declared) {
        this.flaw = flaw;
        this.declared = declared;
    }

    @Override
    public Set<Capability> capabilities() {
        return declared;
    }

    @Override
    public Session openSession() {
        Map<List<String>, Optional<Row>> writes = new HashMap<>();
        Map<List<String>, Optional<Row>> replaced = new HashMap<>();
        return new Session() {
            @Override
            public Dao dao(Table table) {
                return new Rows(table, writes, replaced);
            }

            @Override
            public void commit() {
                apply(writes, replaced);
            }
        };
    }

    @Override
    public boolean isAlive() {
        return true;
    }

    @Override
    public void create(Table table) {}

    @Override
    public void drop(Table table) {
        if (flaw != Capability.SCHEMA_MANAGEMENT) {
            reset(table);
        }
    }

    private synchronized void apply(
            Map<List<String>, Optional<Row>> writes, Map<List<String>, Optional<Row>> replaced) {
        if (replaced.entrySet().stream()
                .anyMatch(old -> !old.getValue().equals(Optional.ofNullable(committed.get(old.getKey()))))) {
            throw new ExpectedVersionException("A row has changed");
        }
        replaced.clear();
        writes.forEach((key, row) -> committed.compute(key, (same, old) -> row.orElse(null)));
        writes.clear();
    }

    private final class Rows implements Dao {
        private final Table table;
        private final Map<List<String>, Optional<Row>> writes;
        private final Map<List<String>, Optional<Row>> replaced;

        Rows(Table table, Map<List<String>, Optional<Row>> writes, Map<List<String>, Optional<Row>> replaced) {
            this.replaced = replaced;
            this.table = table;
            this.writes = writes;
        }

        @Override
        public Optional<Row> get(String id) {
            List<String> key = List.of(table.name(), id);
            return writes.getOrDefault(key, Optional.ofNullable(committed.get(key)));
        }

        @Override
        public boolean insert(Row row) {
            return write(row.id(), row, old -> flaw == Capability.CRUD || old.isEmpty());
        }

        @Override
        public boolean update(Row row, long expectedVersion) {
            return write(row.id(), row, isAt(expectedVersion));
        }

        @Override
        public boolean delete(String id, long expectedVersion) {
            return write(id, null, isAt(expectedVersion));
        }

        @Override
        public Stream<Row> filter(Criteria criteria) {
            Stream<Row> all = Stream.concat(committed.keySet().stream(), writes.keySet().stream())
                    .distinct()
                    .filter(key -> key.get(0).equals(table.name()))
                    .flatMap(key -> get(key.get(1)).stream());
            List<Criteria.Sort> ascending = criteria.order().stream()
                    .map(sort -> new Criteria.Sort(sort.key(), false))
                    .toList();
            Stream<Row> found = new Criteria(
                            criteria.where(),
                            flaw == Capability.ORDERING ? ascending : criteria.order(),
                            criteria.offset(),
                            criteria.limit(),
                            false)
                    .applyTo(all);
            return flaw == Capability.FILTER && !criteria.where().equals(Condition.ALWAYS) ? found.limit(1000) : found;
        }

        @Override
        public long updateAll(Condition where, Map<String, Object> values) {
            return Dao.super.updateAll(flaw == Capability.BULK_OPERATIONS ? Condition.ALWAYS : where, values);
        }

        @Override
        public List<Row> raw(String key, List<Object> parameters) {
            Lookup lookup = flaw == Capability.RAW_QUERIES ? Lookup.IEXACT : Lookup.EXACT;
            return filter(Criteria.of(new Condition.Comparison(key, lookup, parameters.get(0), false)))
                    .toList();
        }

        private Predicate<Optional<Row>> isAt(long version) {
            return old -> old.filter(row -> flaw == Capability.OPTIMISTIC_LOCKING || row.version() == version)
                    .isPresent();
        }

        private boolean write(String id, Row row, Predicate<Optional<Row>> mayReplace) {
            Optional<Row> old = get(id);
            if (!mayReplace.test(old)) {
                return false;
            }
            replaced.putIfAbsent(List.of(table.name(), id), old);
            writes.put(List.of(table.name(), id), Optional.ofNullable(row));
            if (flaw == Capability.TRANSACTIONS) {
                apply(writes, replaced);
            }
            return true;
        }
    }
}
