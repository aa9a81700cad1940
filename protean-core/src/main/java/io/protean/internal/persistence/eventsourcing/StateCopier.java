package io.protean.internal.persistence.eventsourcing;

import static java.util.Objects.requireNonNull;

import io.protean.internal.support.reflect.Records;
import io.protean.internal.support.reflect.Reflection;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * Copies an aggregate so that the copy behaves as the original does and shares nothing with it that can change, or
 * else refuses. What cannot change is shared, which keeps the identity of constants. An object that stands in two places
 * does so in the copy too. The original is only read, so many threads may copy it at once.
 */
@SuppressWarnings("ReferenceEquality")
final class StateCopier {
    /** Far below what overflows a stack. */
    private static final int MAX_DEPTH = 200;

    private static final int OBJECT_BYTES = 32;
    private static final int SLOT_BYTES = 8;
    private static final int NODE_BYTES = 48;

    private final Object root;
    private final CopyPlan rootPlan;
    private final Object rootCopy;
    private final long maxBytes;
    private final List<Set<?>> copiedKeys = new ArrayList<>(0);
    private @Nullable IdentityHashMap<Object, Object> copies;
    private long bytes;
    private int depth;

    /** A copy, with an estimate of all the memory that it keeps alive. */
    record Copy(Object root, long bytes) {}

    /** Its message has the cause and the remedy. */
    static final class Refusal extends RuntimeException {
        private static final long serialVersionUID = 1;

        Refusal(String message) {
            super(message, null, false, false);
        }

        static Refusal of(Object value) {
            return new Refusal("it holds a " + value.getClass().getName() + ", which cannot be copied exactly. Keep its"
                    + " state in immutable values, your own classes and the JDK's plain collections.");
        }
    }

    private StateCopier(Object root, long maxBytes) {
        this.root = root;
        this.rootPlan = CopyPlan.of(root.getClass());
        if (rootPlan.kind != CopyPlan.Kind.OBJECT) {
            throw new Refusal(
                    "its own fields cannot be copied. Open its package to Protean, and let it be no collection.");
        }
        this.rootCopy = rootPlan.allocate();
        this.maxBytes = maxBytes;
    }

    static Copy copy(Object root, long maxBytes) {
        StateCopier copier = new StateCopier(root, maxBytes);
        try {
            copier.copyFields(root, copier.rootCopy, copier.rootPlan);
            copier.checkKeys();
        } catch (Refusal refusal) {
            throw refusal;
        } catch (RuntimeException failure) {
            throw new Refusal("a record's constructor, a hashCode or a comparison threw "
                    + failure.getClass().getName() + " on a copy. Let them rely on immutable values only.");
        }
        return new Copy(copier.rootCopy, copier.bytes);
    }

    private @Nullable Object copyOf(@Nullable Object value) {
        if (value == null) {
            return null;
        }
        CopyPlan plan = CopyPlan.of(value.getClass());
        if (plan.kind == CopyPlan.Kind.VALUE) {
            weigh(bytesOf(value));
            return value;
        }
        Object known = value == root ? rootCopy : knownCopyOf(value);
        if (known != null) {
            return known;
        }
        if (plan.hasConstant(value) || rootPlan.hasConstant(value)) {
            return value;
        }
        if (++depth > MAX_DEPTH) {
            throw new Refusal("its objects are nested more than " + MAX_DEPTH + " deep. Keep a chain in a list.");
        }
        Object copy = switch (plan.kind) {
            case ARRAY -> copyArray(value);
            case CLONED -> copyCloned(value);
            case COLLECTION -> copyCollection((Collection<?>) value);
            case MAP -> copyMap((Map<?, ?>) value);
            case FIXED_CONTAINER -> copyFixedContainer(value);
            case FIXED_OBJECT -> copyFixedObject(value, plan);
            case OBJECT -> copyFields(value, remember(value, allocate(value, plan)), plan);
            case VALUE, UNKNOWN -> throw Refusal.of(value);
        };
        depth--;
        return copy;
    }

    private Object copyFields(Object original, Object copy, CopyPlan plan) {
        weigh(OBJECT_BYTES + (long) SLOT_BYTES * plan.fields.size());
        for (Field field : plan.fields) {
            Object value = Reflection.read(field, original);
            Reflection.write(field, copy, field.getType().isPrimitive() ? value : copyOf(value));
        }
        return copy;
    }

    private Object copyFixedObject(Object original, CopyPlan plan) {
        List<Field> fields =
                original instanceof Record ? Records.of(original.getClass()).fields() : plan.fields;
        weigh(OBJECT_BYTES);
        @Nullable Object[] parts = new Object[fields.size()];
        for (int index = 0; index < parts.length; index++) {
            parts[index] = Reflection.read(fields.get(index), original);
        }
        if (!replaceWithCopies(parts)) {
            return original;
        }
        // A cycle has led back here, and made the copy already.
        Object known = knownCopyOf(original);
        if (known != null) {
            return known;
        }
        if (original instanceof Record) {
            return remember(original, rebuildRecord(original, fields, parts));
        }
        Object copy = allocate(original, plan);
        for (int index = 0; index < parts.length; index++) {
            Reflection.write(fields.get(index), copy, parts[index]);
        }
        return remember(original, copy);
    }

    /** Only its constructor can fill a record, and that may do more than assign. */
    private static Object rebuildRecord(Object original, List<Field> fields, @Nullable Object[] parts) {
        Object copy = Records.of(original.getClass()).create(parts);
        for (int index = 0; index < parts.length; index++) {
            Field field = fields.get(index);
            Object kept = Reflection.read(field, copy);
            if (field.getType().isPrimitive() ? !requireNonNull(kept).equals(parts[index]) : kept != parts[index]) {
                throw new Refusal("the constructor of " + original.getClass().getName() + " replaces its "
                        + field.getName() + ". Give the record only immutable components, as List.copyOf makes them.");
            }
        }
        return copy;
    }

    private Object copyArray(Object original) {
        int length = Array.getLength(original);
        Class<?> component = original.getClass().getComponentType();
        weigh(OBJECT_BYTES + (long) length * (component == byte.class ? 1 : SLOT_BYTES));
        Object copy = remember(original, Array.newInstance(component, length));
        System.arraycopy(original, 0, copy, 0, length);
        if (copy instanceof Object[] elements) {
            replaceWithCopies(elements);
        }
        return copy;
    }

    private Object copyCloned(Object original) {
        weigh(OBJECT_BYTES + (original instanceof BitSet bits ? bits.size() / Byte.SIZE : 0));
        return remember(original, JdkContainers.cloneOf(original));
    }

    private Object copyCollection(Collection<?> original) {
        requireSharedOrder(original instanceof SortedSet<?> sorted ? sorted.comparator() : null);
        weigh(NODE_BYTES + (long) original.size() * (original instanceof ArrayList ? SLOT_BYTES : NODE_BYTES));
        Collection<@Nullable Object> copy = remember(original, JdkContainers.emptyLike(original));
        boolean replaced = false;
        for (Object element : original) {
            Object copied = copyOf(element);
            replaced |= copied != element;
            copy.add(copied);
        }
        if (replaced && original instanceof Set<?> keys) {
            checkLater(keys, (Set<?>) copy);
        }
        return copy;
    }

    private Object copyMap(Map<?, ?> original) {
        requireSharedOrder(original instanceof SortedMap<?, ?> sorted ? sorted.comparator() : null);
        weigh(NODE_BYTES * (2L + original.size()));
        Map<@Nullable Object, @Nullable Object> copy = remember(original, JdkContainers.emptyLike(original));
        boolean replaced = false;
        for (Map.Entry<?, ?> entry : original.entrySet()) {
            Object key = copyOf(entry.getKey());
            replaced |= key != entry.getKey();
            copy.put(key, copyOf(entry.getValue()));
        }
        if (replaced) {
            checkLater(original.keySet(), copy.keySet());
        }
        return copy;
    }

    private Object copyFixedContainer(Object original) {
        @Nullable Object[] contents = JdkContainers.contentsOf(original);
        weigh(OBJECT_BYTES + (long) SLOT_BYTES * contents.length);
        if (!replaceWithCopies(contents)) {
            return original;
        }
        Object known = knownCopyOf(original);
        if (known != null) {
            return known;
        }
        Object copy = remember(original, JdkContainers.fixedLike(original, contents));
        if (original instanceof Set<?> keys) {
            checkLater(keys, (Set<?>) copy);
        } else if (original instanceof Map<?, ?> map) {
            checkLater(map.keySet(), ((Map<?, ?>) copy).keySet());
        }
        return copy;
    }

    /** Returns whether any of them needed a copy. */
    private boolean replaceWithCopies(@Nullable Object[] values) {
        boolean replaced = false;
        for (int index = 0; index < values.length; index++) {
            Object copy = copyOf(values[index]);
            replaced |= copy != values[index];
            values[index] = copy;
        }
        return replaced;
    }

    private void requireSharedOrder(@Nullable Comparator<?> order) {
        if (order != null && copyOf(order) != order) {
            throw Refusal.of(order);
        }
    }

    private void checkLater(Set<?> original, Set<?> copy) {
        if (original.size() != copy.size()) {
            throw misplacedKey();
        }
        copiedKeys.add(original);
        copiedKeys.add(copy);
    }

    /** A key may have changed since it was put in, or a cycle may have had its copy put in before that was complete. */
    private void checkKeys() {
        for (Set<?> keys : copiedKeys) {
            for (Object key : keys) {
                if (!keys.contains(key)) {
                    throw misplacedKey();
                }
            }
        }
    }

    private static Refusal misplacedKey() {
        return new Refusal("a set or a map has a key whose hash or order changes. Use immutable keys.");
    }

    private Object allocate(Object original, CopyPlan plan) {
        if (original.getClass().isHidden() || !plan.belongsWith(root.getClass())) {
            throw Refusal.of(original);
        }
        return plan.allocate();
    }

    private @Nullable Object knownCopyOf(Object original) {
        return copies == null ? null : copies.get(original);
    }

    private <C> C remember(Object original, C copy) {
        if (copies == null) {
            copies = new IdentityHashMap<>(8);
        }
        copies.put(original, copy);
        return copy;
    }

    private void weigh(long more) {
        bytes += more;
        if (bytes > maxBytes) {
            throw new Refusal("it takes more than " + maxBytes / 1024 + " kB, which is the share of the heap that one"
                    + " aggregate may have. Keep less state in it, or give the JVM more memory.");
        }
    }

    private static long bytesOf(Object value) {
        if (value instanceof String text) {
            return NODE_BYTES + 2L * text.length();
        }
        if (value instanceof BigDecimal number) {
            return (long) NODE_BYTES + number.unscaledValue().bitLength() / Byte.SIZE;
        }
        if (value instanceof BigInteger number) {
            return (long) NODE_BYTES + number.bitLength() / Byte.SIZE;
        }
        return value instanceof URI ? 4 * bytesOf(value.toString()) : OBJECT_BYTES;
    }
}
