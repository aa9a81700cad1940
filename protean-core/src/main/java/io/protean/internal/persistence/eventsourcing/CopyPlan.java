package io.protean.internal.persistence.eventsourcing;

import io.protean.internal.support.reflect.Fields;
import io.protean.internal.support.reflect.Reflection;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.Currency;
import java.util.Date;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objenesis.ObjenesisStd;
import org.objenesis.instantiator.ObjectInstantiator;

/** How {@link StateCopier} treats the instances of one class, looked up once. Whatever is not named here is refused. */
final class CopyPlan {
    enum Kind {
        VALUE,
        ARRAY,
        CLONED,
        COLLECTION,
        MAP,
        /** A container that cannot be changed, though its elements may. */
        FIXED_CONTAINER,
        /** An object with only final fields. */
        FIXED_OBJECT,
        OBJECT,
        UNKNOWN
    }

    private static final Set<Class<?>> VALUES = Set.of(
            String.class,
            Boolean.class,
            Character.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            Float.class,
            Double.class,
            BigDecimal.class,
            BigInteger.class,
            MathContext.class,
            UUID.class,
            URI.class,
            Locale.class,
            Currency.class,
            Pattern.class,
            Class.class,
            OptionalInt.class,
            OptionalLong.class,
            OptionalDouble.class,
            String.CASE_INSENSITIVE_ORDER.getClass(),
            Collections.reverseOrder().getClass());

    private static final Set<Class<?>> COLLECTIONS = Set.of(
            ArrayList.class, LinkedList.class, ArrayDeque.class, HashSet.class, LinkedHashSet.class, TreeSet.class);

    private static final Set<Class<?>> MAPS =
            Set.of(HashMap.class, LinkedHashMap.class, TreeMap.class, EnumMap.class, ConcurrentHashMap.class);

    /** Views are not among them, since what stands behind a view cannot be seen. */
    private static final Pattern FIXED_CONTAINERS = Pattern.compile(
            "java\\.util\\.(ImmutableCollections\\$(List|Set|Map)(1|12|N)|Collections\\$(Empty|Singleton)(List|Set|Map))");

    private static final ClassValue<CopyPlan> BY_CLASS = new ClassValue<>() {
        @Override
        protected CopyPlan computeValue(Class<?> type) {
            return new CopyPlan(type);
        }
    };

    final Kind kind;

    /** All of an instance's, with the transient ones and those that the compiler has added. */
    final List<Field> fields = new ArrayList<>();

    private final Class<?> type;
    private final List<Object> constants = new ArrayList<>();
    private volatile @Nullable ObjectInstantiator<?> instantiator;
    private volatile @Nullable Class<?> knownOwner;

    private CopyPlan(Class<?> type) {
        this.type = type;
        this.kind = classify();
    }

    static CopyPlan of(Class<?> type) {
        return BY_CLASS.get(type);
    }

    /** Whether the class holds this very object in a constant, which code may compare by identity. */
    @SuppressWarnings("ReferenceEquality")
    boolean hasConstant(Object value) {
        for (int index = 0; index < constants.size(); index++) {
            if (constants.get(index) == value) {
                return true;
            }
        }
        return false;
    }

    /** A library's class may rely on things that its fields do not show, such as identity hashes. */
    boolean belongsWith(Class<?> aggregate) {
        if (aggregate != knownOwner) {
            if (!Fields.haveOneOwner(type, aggregate)) {
                return false;
            }
            knownOwner = aggregate;
        }
        return true;
    }

    /** Runs no constructor. */
    Object allocate() {
        ObjectInstantiator<?> known = instantiator;
        if (known == null) {
            known = new ObjenesisStd(false).getInstantiatorOf(type);
            instantiator = known;
        }
        return known.newInstance();
    }

    private Kind classify() {
        if (type.isArray()) {
            return Kind.ARRAY;
        }
        if (VALUES.contains(type)
                || Enum.class.isAssignableFrom(type)
                || type.getPackageName().equals("java.time")) {
            return Kind.VALUE;
        }
        if (type == Date.class || type == BitSet.class || EnumSet.class.isAssignableFrom(type)) {
            return Kind.CLONED;
        }
        if (COLLECTIONS.contains(type)) {
            return Kind.COLLECTION;
        }
        if (MAPS.contains(type)) {
            return Kind.MAP;
        }
        if (type == Optional.class || FIXED_CONTAINERS.matcher(type.getName()).matches()) {
            return Kind.FIXED_CONTAINER;
        }
        boolean container = Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
        if (!openFields() || (container && !fields.isEmpty())) {
            return Kind.UNKNOWN;
        }
        return fields.stream().allMatch(field -> Modifier.isFinal(field.getModifiers()))
                ? Kind.FIXED_OBJECT
                : Kind.OBJECT;
    }

    /** Returns false if some state is out of reach. The JDK hides some of its fields even from a listing. */
    private boolean openFields() {
        if (type != Object.class && !Fields.areOpen(type)) {
            return false;
        }
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
            boolean open = Fields.areOpen(owner);
            for (Field field : owner.getDeclaredFields()) {
                if (!Modifier.isStatic(field.getModifiers())) {
                    if (!open || !field.trySetAccessible()) {
                        return false;
                    }
                    fields.add(field);
                } else if (open && Modifier.isFinal(field.getModifiers()) && field.trySetAccessible()) {
                    Optional.ofNullable(Reflection.read(field, owner)).ifPresent(constants::add);
                }
            }
        }
        return true;
    }
}
