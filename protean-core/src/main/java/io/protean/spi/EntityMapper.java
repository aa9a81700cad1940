package io.protean.spi;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Turns an object into the values of a {@link Row} and back, field by field, with its {@link DatabaseModel}'s keys and
 * conversions. Value objects are flattened, and children are nested lists and maps. Adapters use this interface and do
 * not implement it.
 *
 * @param <T> the aggregate or projection
 */
public interface EntityMapper<T> {
    /** Returns a new map, which the caller may change. */
    Map<String, @Nullable Object> toMap(T entity);

    /** Ignores unknown keys. A value object whose parts are all null is null. */
    T fromMap(Map<String, @Nullable Object> values);
}
