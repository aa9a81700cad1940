package io.protean.internal.persistence.eventsourcing;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Builds another container of the same class and behaviour, for each class that {@link CopyPlan} admits. */
@SuppressWarnings({"unchecked", "JdkObsolete", "JavaUtilDate", "ReferenceEquality", "NullAway"
}) // Null goes where it was.
final class JdkContainers {
    private JdkContainers() {}

    static Object cloneOf(Object original) {
        if (original instanceof Date date) {
            return date.clone();
        }
        // Its own clone may trim the original.
        return original instanceof BitSet bits ? BitSet.valueOf(bits.toLongArray()) : ((EnumSet<?>) original).clone();
    }

    static Collection<@Nullable Object> emptyLike(Collection<?> original) {
        if (original instanceof ArrayList) {
            return new ArrayList<>(original.size() + 1);
        }
        if (original instanceof LinkedHashSet) {
            return new LinkedHashSet<>(capacityFor(original.size()));
        }
        if (original instanceof HashSet) {
            return new HashSet<>(capacityFor(original.size()));
        }
        if (original instanceof TreeSet<?> sorted) {
            return new TreeSet<>((Comparator<Object>) sorted.comparator());
        }
        return original instanceof ArrayDeque ? new ArrayDeque<>(original.size()) : new LinkedList<>();
    }

    static Map<@Nullable Object, @Nullable Object> emptyLike(Map<?, ?> original) {
        // Only a clone knows whether the order is that of access, or which enum the keys are of.
        if (original instanceof LinkedHashMap<?, ?> linked) {
            return emptied(linked.clone());
        }
        if (original instanceof EnumMap<?, ?> byConstant) {
            return emptied(byConstant.clone());
        }
        if (original instanceof TreeMap<?, ?> sorted) {
            return new TreeMap<>((Comparator<Object>) sorted.comparator());
        }
        return original instanceof HashMap ? new HashMap<>(capacityFor(original.size())) : new ConcurrentHashMap<>();
    }

    /** A map's are its keys and values in turn. */
    static @Nullable Object[] contentsOf(Object fixed) {
        if (fixed instanceof Optional<?> optional) {
            return new Object[] {optional.orElse(null)};
        }
        if (fixed instanceof Map<?, ?> map) {
            List<Object> contents = new ArrayList<>(2 * map.size());
            map.forEach((key, value) -> Collections.addAll(contents, key, value));
            return contents.toArray();
        }
        return ((Collection<?>) fixed).toArray();
    }

    static Object fixedLike(Object original, @Nullable Object[] contents) {
        if (original instanceof Optional) {
            return Optional.of(requireNonNull(contents[0]));
        }
        boolean singleton = original.getClass().getEnclosingClass() == Collections.class;
        if (original instanceof List<?> list) {
            return singleton ? Collections.singletonList(contents[0]) : listLike(list, contents);
        }
        if (original instanceof Set) {
            return singleton ? Collections.singleton(contents[0]) : Set.of(contents);
        }
        Map<Object, Object> entries = new LinkedHashMap<>();
        for (int index = 0; index < contents.length; index += 2) {
            entries.put(contents[index], contents[index + 1]);
        }
        return singleton ? Collections.singletonMap(contents[0], contents[1]) : Map.copyOf(entries);
    }

    /** A stream's list takes null, unlike that of {@code List.of}, and is the one that {@code copyOf} does not pass on. */
    private static List<?> listLike(List<?> original, @Nullable Object[] contents) {
        boolean takesNull = Arrays.asList(contents).contains(null) || List.copyOf(original) != original;
        return takesNull ? Arrays.stream(contents).toList() : List.of(contents);
    }

    private static Map<Object, Object> emptied(Object clone) {
        Map<Object, Object> map = (Map<Object, Object>) clone;
        map.clear();
        return map;
    }

    /** What a table has that grew to this size from the default, so that it iterates in the same order. */
    private static int capacityFor(int size) {
        return Math.max(16, (int) Math.ceil(size / 0.75));
    }
}
