package io.protean.internal.memory;

import io.protean.internal.query.Criteria;
import io.protean.internal.structure.SameState;
import io.protean.internal.structure.Shape;
import java.util.Comparator;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Evaluates criteria on objects, as PostgreSQL would on their rows. */
record MemoryQuery(Class<?> type, Criteria criteria) {

    boolean matches(Object row) {
        return type.isInstance(row) && criteria.conditions().stream().allMatch(condition -> holds(condition, row));
    }

    Comparator<Object> order() {
        Comparator<Object> order = Comparator.comparingInt(unordered -> 0);
        for (String field : criteria.order()) {
            order = order.thenComparing(row -> valueOf(field, row), Comparator.nullsLast(MemoryQuery::compare));
        }
        return order;
    }

    private boolean holds(Criteria.Condition condition, Object row) {
        Object stored = valueOf(condition.field(), row);
        if (stored == null || condition.value() == null) {
            return false;
        }
        return switch (condition.lookup()) {
            case EXACT -> SameState.test(stored, condition.value());
            case GT -> compare(stored, condition.value()) > 0;
        };
    }

    private @Nullable Object valueOf(String field, Object row) {
        return Shape.of(type).parts().stream()
                .filter(part -> part.name().equals(field))
                .findFirst()
                .orElseThrow()
                .valueIn(row);
    }

    @SuppressWarnings("unchecked")
    private static int compare(Object one, Object other) {
        // Java compares UUIDs as signed numbers, and PostgreSQL byte by byte.
        return one instanceof UUID
                ? one.toString().compareTo(other.toString())
                : ((Comparable<Object>) one).compareTo(other);
    }
}
