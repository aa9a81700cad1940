package io.protean.internal.model;

import io.protean.AggregateRoot;
import io.protean.internal.reflect.Reflection;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate or a projection: something that has a repository.
 *
 * @param hasChildren whether part of its state may live in other tables
 * @param hasPreInvariants whether it, or anything that it owns, has a rule about the state as loaded
 */
public record StoredType<T>(Class<T> type, Field idField, boolean hasChildren, boolean hasPreInvariants) {

    public boolean isAggregate() {
        return AggregateRoot.class.isAssignableFrom(type);
    }

    public String name() {
        return type.getSimpleName();
    }

    public @Nullable Object idOf(Object instance) {
        return Reflection.read(idField, instance);
    }
}
