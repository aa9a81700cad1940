package io.protean.internal.structure;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.lang.reflect.Constructor;
import java.lang.reflect.RecordComponent;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;
import org.objenesis.ObjenesisStd;

/** Copies the state of an object and of all that it reaches, as storing and loading it would. */
public final class DeepCopy {

    private static final ClassValue<Constructor<?>> RECORD_CONSTRUCTORS = new ClassValue<>() {
        @Override
        protected Constructor<?> computeValue(Class<?> type) {
            Class<?>[] components = Arrays.stream(type.getRecordComponents())
                    .map(RecordComponent::getType)
                    .toArray(Class<?>[]::new);
            return constructorOf(type, components).orElseThrow();
        }
    };

    private static final ClassValue<Supplier<?>> BLANKS = new ClassValue<>() {
        @Override
        protected Supplier<?> computeValue(Class<?> type) {
            // Like JPA, prefer the constructor, so that transient fields get their initial values.
            return constructorOf(type)
                    .<Supplier<?>>map(constructor -> () -> Reflection.construct(constructor))
                    .orElseGet(() -> new ObjenesisStd(false).getInstantiatorOf(type)::newInstance);
        }
    };

    private final IdentityHashMap<Object, Object> copies = new IdentityHashMap<>();
    private final UnaryOperator<Object> source;

    private DeepCopy(UnaryOperator<Object> source) {
        this.source = source;
    }

    public static <T> T of(T original) {
        return of(original, UnaryOperator.identity());
    }

    /** Copies an object whose parts may be proxies, which {@code unwrap} turns into what they stand for. */
    @SuppressWarnings("unchecked")
    public static <T> T of(T original, UnaryOperator<Object> unwrap) {
        return (T) requireNonNull(new DeepCopy(unwrap).copy(original));
    }

    /** Overwrites the state of one object with a copy of another's, which is of the same class. */
    public static void into(Object target, Object original) {
        new DeepCopy(UnaryOperator.identity()).copyParts(original, target, Shape.of(original.getClass()));
    }

    @SuppressWarnings("JavaUtilDate") // Applications may still map it, and it is mutable.
    private @Nullable Object copy(@Nullable Object found) {
        if (found == null) {
            return null;
        }
        Object value = source.apply(found);
        if (value instanceof Collection<?> elements) {
            Collection<@Nullable Object> copy = emptyLike(elements);
            elements.forEach(element -> copy.add(copy(element)));
            return copy;
        }
        if (value instanceof Map<?, ?> entries) {
            Map<@Nullable Object, @Nullable Object> copy = emptyLike(entries);
            entries.forEach((key, element) -> copy.put(copy(key), copy(element)));
            return copy;
        }
        if (value.getClass().isArray()) {
            return copyArray(value);
        }
        if (value instanceof Date date) {
            return date.clone();
        }
        Shape shape = Shape.of(value.getClass());
        if (!shape.isComposite()) {
            return value;
        }
        return value instanceof Record ? copyRecord(value, shape) : copyObject(value, shape);
    }

    private Object copyArray(Object array) {
        Object copy = Array.newInstance(array.getClass().getComponentType(), Array.getLength(array));
        if (array instanceof Object[] elements) {
            Arrays.setAll((Object[]) copy, index -> copy(elements[index]));
        } else {
            System.arraycopy(array, 0, copy, 0, Array.getLength(array));
        }
        return copy;
    }

    private Object copyRecord(Object record, Shape shape) {
        Object[] components =
                shape.parts().stream().map(part -> copy(part.valueIn(record))).toArray();
        return Reflection.construct(RECORD_CONSTRUCTORS.get(record.getClass()), components);
    }

    private Object copyObject(Object original, Shape shape) {
        Object known = copies.get(original);
        return known != null
                ? known
                : copyParts(original, BLANKS.get(original.getClass()).get(), shape);
    }

    private Object copyParts(Object original, Object copy, Shape shape) {
        copies.put(original, copy);
        for (Shape.Part part : shape.parts()) {
            Object value = part.valueIn(original);
            Reflection.write(part.field(), copy, part.reference() ? sameReferences(value) : copy(value));
        }
        return copy;
    }

    /** What a holder only refers to is not its to copy, unless it is a child's way back to its parent. */
    private @Nullable Object sameReferences(@Nullable Object value) {
        if (value instanceof Collection<?> references) {
            Collection<@Nullable Object> copy = emptyLike(references);
            copy.addAll(references);
            return copy;
        }
        return copies.getOrDefault(value, value);
    }

    /** Returns an empty collection that fits wherever this one does. */
    @SuppressWarnings({"unchecked", "JdkObsolete"})
    public static Collection<@Nullable Object> emptyLike(Collection<?> original) {
        if (original instanceof SortedSet<?> sorted) {
            return new TreeSet<>((Comparator<Object>) sorted.comparator());
        }
        if (original instanceof EnumSet<?> constants) {
            EnumSet<?> empty = constants.clone();
            empty.clear();
            return (Collection<Object>) (Collection<?>) empty;
        }
        if (original instanceof Set<?>) {
            return new LinkedHashSet<>();
        }
        if (original instanceof ArrayDeque<?>) {
            return new ArrayDeque<>();
        }
        return original instanceof Queue<?> ? new LinkedList<>() : new ArrayList<>();
    }

    /** Returns an empty map that fits wherever this one does. */
    @SuppressWarnings("unchecked")
    public static Map<@Nullable Object, @Nullable Object> emptyLike(Map<?, ?> original) {
        if (original instanceof SortedMap<?, ?> sorted) {
            return new TreeMap<>((Comparator<Object>) sorted.comparator());
        }
        if (original instanceof EnumMap<?, ?> byConstant) {
            EnumMap<?, ?> empty = byConstant.clone();
            empty.clear();
            return (Map<Object, Object>) (Map<?, ?>) empty;
        }
        return new LinkedHashMap<>();
    }

    private static Optional<Constructor<?>> constructorOf(Class<?> type, Class<?>... parameters) {
        try {
            Constructor<?> constructor = type.getDeclaredConstructor(parameters);
            constructor.setAccessible(true);
            return Optional.of(constructor);
        } catch (NoSuchMethodException e) {
            return Optional.empty();
        }
    }
}
