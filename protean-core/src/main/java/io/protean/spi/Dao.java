package io.protean.spi;

import io.protean.exception.ExpectedVersionException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One table's rows, within a {@link Session}. Only the first four methods are needed for {@link Capability#CRUD}, and
 * with {@link #filter} the rest work as they are.
 */
public interface Dao {
    /** Ids that differ only in case or in a space are different. */
    Optional<Row> get(String id);

    /** Returns false, and changes nothing, if the id is taken. */
    boolean insert(Row row);

    /** Replaces a row. Returns false, and changes nothing, if it is gone or has another version than the expected one. */
    boolean update(Row row, long expectedVersion);

    /** Returns false, and changes nothing, if the row is gone or has another version than the expected one. */
    boolean delete(String id, long expectedVersion);

    /** Returns all matches, with no limit but that of the criteria. The caller closes the stream before its next call. */
    default Stream<Row> filter(Criteria criteria) {
        throw new UnsupportedOperationException("This provider declares FILTER, but its DAO does not implement filter");
    }

    /** Counts through {@link #filter}. Override it if the store can do better. */
    default long count(Condition where) {
        try (Stream<Row> matches = filter(Criteria.of(where))) {
            return matches.count();
        }
    }

    /** Sets some values of all matches, raises the version of each by one, and returns their number. */
    default long updateAll(Condition where, Map<String, @Nullable Object> values) {
        return forEachMatch(where, row -> {
            Map<String, @Nullable Object> changed = new LinkedHashMap<>(row.values());
            changed.putAll(values);
            return update(new Row(row.id(), row.version() + 1, changed), row.version());
        });
    }

    /** Deletes all matches, and returns their number. */
    default long deleteAll(Condition where) {
        return forEachMatch(where, row -> delete(row.id(), row.version()));
    }

    /** Runs a query in the store's own language that returns whole rows of this table. Parameters are plain values. */
    default List<Row> raw(String query, List<@Nullable Object> parameters) {
        throw new UnsupportedOperationException(
                "This provider declares RAW_QUERIES, but its DAO does not implement raw");
    }

    private long forEachMatch(Condition where, Predicate<Row> write) {
        List<Row> matches;
        try (Stream<Row> rows = filter(Criteria.of(where))) {
            matches = rows.toList();
        }
        if (!matches.stream().allMatch(write)) {
            throw new ExpectedVersionException("Someone else changed one of the rows at the same time. Try again.");
        }
        return matches.size();
    }
}
