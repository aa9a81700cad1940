package io.protean.internal.persistence.eventsourcing;

import io.protean.EventSourcedAggregate;
import io.protean.internal.support.structure.FieldPath;
import io.protean.internal.support.structure.GraphWalk;
import io.protean.internal.support.structure.SameState;
import io.protean.internal.support.structure.Shape;
import jakarta.persistence.Transient;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.stream.Stream;

/** Tells whether a copy would behave as its original does, which takes more than holding equal values. */
final class ExactCopy {
    /** Any other container has a behaviour of its own, such as an order, that its copy must have too. */
    private static final Set<Class<?>> INTERCHANGEABLE = Set.of(
            ArrayList.class,
            LinkedList.class,
            ArrayDeque.class,
            HashSet.class,
            LinkedHashSet.class,
            HashMap.class,
            LinkedHashMap.class);

    private static final ClassValue<Boolean> HAS_UNSTORED_FIELDS = new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
            return hasUnstoredFields(type);
        }
    };

    private ExactCopy() {}

    static boolean test(Object original, Object copy) {
        if (holdsOnlyValues(original) && holdsOnlyValues(copy)) {
            return !HAS_UNSTORED_FIELDS.get(original.getClass()) && SameState.test(original, copy);
        }
        Set<FieldPath> ordered = new HashSet<>();
        Set<FieldPath> orderedInCopy = new HashSet<>();
        Map<Object, Integer> traits = traitsOf(original, ordered);
        return SameState.test(original, copy)
                && traits.equals(traitsOf(copy, orderedInCopy))
                && orderedInCopy.containsAll(ordered)
                && traits.keySet().stream()
                        .noneMatch(trait -> trait instanceof Class<?> type && HAS_UNSTORED_FIELDS.get(type));
    }

    /** Such an object has no order and no sharing to lose. */
    private static boolean holdsOnlyValues(Object root) {
        for (Shape.Part part : Shape.of(root.getClass()).parts()) {
            Object value = part.valueIn(root);
            if (value != null && CopyPlan.of(value.getClass()).kind != CopyPlan.Kind.VALUE) {
                return false;
            }
        }
        return true;
    }

    /**
     * Counts objects by class. One that stood in two places is counted once, and its two copies twice.
     *
     * @param ordered gets the places that keep the order of insertion. A copy may have more of them, but not fewer
     */
    private static Map<Object, Integer> traitsOf(Object root, Set<FieldPath> ordered) {
        Map<Object, Integer> traits = new HashMap<>();
        Set<Object> containers = Collections.newSetFromMap(new IdentityHashMap<>());
        GraphWalk.walk(root, (value, path) -> {
            traits.merge(traitOf(value, containers), 1, Integer::sum);
            if (value instanceof LinkedHashSet<?> || value instanceof LinkedHashMap<?, ?>) {
                ordered.add(path);
            }
            return value;
        });
        return traits;
    }

    private static Object traitOf(Object value, Set<Object> containers) {
        if (!(value instanceof Collection<?> || value instanceof Map<?, ?>)) {
            return value.getClass();
        }
        String name = value.getClass().getName();
        if (name.startsWith("java.util.ImmutableCollections") || name.startsWith("java.util.Collections$Empty")) {
            return "container";
        }
        if (!containers.add(value)) {
            return "shared container";
        }
        Object order = value instanceof SortedMap<?, ?> map
                ? map.comparator()
                : value instanceof SortedSet<?> set
                        ? set.comparator()
                        : value instanceof PriorityQueue<?> queue ? queue.comparator() : null;
        return INTERCHANGEABLE.contains(value.getClass())
                ? "container"
                : name + (order == null ? "" : " with its own order");
    }

    private static boolean hasUnstoredFields(Class<?> type) {
        if (!Shape.of(type).isComposite()) {
            return false;
        }
        return Stream.<Class<?>>iterate(
                        type, owner -> owner != null && owner != EventSourcedAggregate.class, Class::getSuperclass)
                .flatMap(owner -> Arrays.stream(owner.getDeclaredFields()))
                .filter(field -> !Modifier.isStatic(field.getModifiers()))
                .anyMatch(field ->
                        Modifier.isTransient(field.getModifiers()) || field.isAnnotationPresent(Transient.class));
    }
}
