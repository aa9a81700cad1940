package io.protean.spi;

import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Says how one aggregate or projection becomes a {@link Row}. Register it as a bean. In the application's own PostgreSQL it
 * takes the place of JPA for its type, so the class needs no annotation. Override only what differs from the default.
 *
 * @param <T> the aggregate or projection
 */
public interface DatabaseModel<T> {
    /** The aggregate or projection that this is the model of. */
    Class<T> type();

    /** The table's name, if it is not the class name in snake case. */
    default Optional<String> table() {
        return Optional.empty();
    }

    /**
     * Returns the key for a field's path, such as {@code price.amount}, and for {@code version}. Queries use it too. In
     * PostgreSQL the column is the key in snake case: {@code price_amount}.
     */
    default String keyOf(String field) {
        return field;
    }

    /** Converts a field's plain value on its way to the store. Queries use it too, and compare what it returns. */
    default Object toStored(String field, Object value) {
        return value;
    }

    /** Takes {@link #toStored} back. */
    default Object fromStored(String field, Object stored) {
        return stored;
    }

    /** Returns a row's values. An override may add keys, such as a column that the class has no field for. */
    default Map<String, @Nullable Object> fromEntity(T entity, EntityMapper<T> mapper) {
        return mapper.toMap(entity);
    }

    /** Builds the object from a row's values. Protean sets its version afterwards. */
    default T toEntity(Map<String, @Nullable Object> values, EntityMapper<T> mapper) {
        return mapper.fromMap(values);
    }
}
