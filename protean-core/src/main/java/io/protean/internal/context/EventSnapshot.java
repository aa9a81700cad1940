package io.protean.internal.context;

import static java.util.Objects.requireNonNull;

import io.protean.internal.reflect.Containers;
import io.protean.internal.reflect.Records;
import io.protean.internal.reflect.Reflection;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Gives an event its own copy of every collection and array in it. An aggregate readily passes its own list, and may go
 * on to change that before the event is serialized. An event that holds none is not copied.
 */
final class EventSnapshot {

    /** Deeper messages are refused later, with a better error than a stack overflow. */
    private static final int MAX_DEPTH = 200;

    private EventSnapshot() {}

    static Object of(Object event) {
        return requireNonNull(copy(event, 0));
    }

    private static @Nullable Object copy(@Nullable Object value, int depth) {
        if (value == null || depth > MAX_DEPTH) {
            return value;
        }
        if (value instanceof Collection<?> elements && isStandard(value)) {
            Collection<@Nullable Object> copy = Containers.emptyLike(elements);
            elements.forEach(element -> copy.add(copy(element, depth + 1)));
            return copy;
        }
        if (value instanceof Map<?, ?> entries && isStandard(value)) {
            Map<@Nullable Object, @Nullable Object> copy = Containers.emptyLike(entries);
            entries.forEach((key, element) -> copy.put(key, copy(element, depth + 1)));
            return copy;
        }
        if (value instanceof Optional<?> optional) {
            return optional.map(content -> copy(content, depth + 1));
        }
        if (value.getClass().isArray()) {
            return Containers.copyOf(value, element -> copy(element, depth + 1));
        }
        return value instanceof Record && !value.getClass().getName().startsWith("java")
                ? copyRecord(value, depth)
                : value;
    }

    private static Object copyRecord(Object record, int depth) {
        Records type = Records.of(record.getClass());
        @Nullable Object[] components = new Object[type.fields().size()];
        boolean copied = false;
        for (int i = 0; i < components.length; i++) {
            Field field = type.fields().get(i);
            Object original = Reflection.read(field, record);
            Object copy = copy(original, depth + 1);
            boolean usable = copy != original && field.getType().isInstance(copy);
            components[i] = usable ? copy : original;
            copied |= usable;
        }
        return copied ? type.create(components) : record;
    }

    /** Another library's container may be what a component is declared as, and those are mostly immutable. */
    private static boolean isStandard(Object container) {
        String name = container.getClass().getName();
        return name.startsWith("java.util.") || name.startsWith("org.hibernate.");
    }
}
