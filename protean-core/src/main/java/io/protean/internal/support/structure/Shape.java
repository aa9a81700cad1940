package io.protean.internal.support.structure;

import com.fasterxml.jackson.annotation.JsonSubTypes;
import io.protean.AggregateRoot;
import io.protean.annotation.Invariant;
import io.protean.annotation.Sensitive;
import io.protean.internal.support.reflect.Records;
import io.protean.internal.support.reflect.Reflection;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToMany;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OneToOne;
import jakarta.persistence.Transient;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.WildcardType;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The state and the rules of one of the application's classes, looked up once. */
public final class Shape {

    /** Library types that are values in their own right, and are not looked into. */
    private static final List<String> OPAQUE_PACKAGES = List.of("tools.jackson.", "com.fasterxml.", "org.hibernate.");

    private static final ClassValue<Shape> SHAPES = new ClassValue<>() {
        @Override
        protected Shape computeValue(Class<?> type) {
            return new Shape(type);
        }
    };

    private final boolean composite;
    private final boolean entity;
    private final List<Part> parts;
    private final List<Method> invariantsBefore;
    private final List<Method> invariantsAfter;

    /**
     * A field that holds state.
     *
     * @param reference whether it points at entities that its holder does not own
     * @param sensitive whether it, or its getter, is marked so
     */
    public record Part(Field field, boolean reference, boolean sensitive) {
        public Part(Field field, boolean reference) {
            this(
                    field,
                    reference,
                    field.isAnnotationPresent(Sensitive.class)
                            || Arrays.stream(field.getDeclaringClass().getDeclaredMethods())
                                    .anyMatch(method ->
                                            method.isAnnotationPresent(Sensitive.class) && isGetterOf(field, method)));
        }

        /** Whether JPA keeps it in another table. */
        public boolean isAssociation() {
            return Stream.of(OneToMany.class, OneToOne.class, ManyToMany.class, ElementCollection.class)
                    .anyMatch(field::isAnnotationPresent);
        }

        public String name() {
            return field.getName();
        }

        public @Nullable Object valueIn(Object holder) {
            return Reflection.read(field, holder);
        }
    }

    private Shape(Class<?> type) {
        composite = !type.isPrimitive()
                && !type.isArray()
                && !Enum.class.isAssignableFrom(type)
                && !Collection.class.isAssignableFrom(type)
                && !Map.class.isAssignableFrom(type)
                && isOpen(type);
        // A proxy's class extends the entity's.
        entity = type.isAnnotationPresent(Entity.class)
                || (type.getSuperclass() != null && of(type.getSuperclass()).entity);
        parts = composite ? partsOf(type) : List.of();
        List<Method> invariants = composite ? Reflection.annotatedMethods(type, Invariant.class) : List.of();
        invariantsBefore = inPhase(invariants, Invariant.Phase.PRE);
        invariantsAfter = inPhase(invariants, Invariant.Phase.POST);
    }

    public static Shape of(Class<?> type) {
        return SHAPES.get(type);
    }

    /** Whether this is a class with parts, as opposed to a plain value or a container. */
    public boolean isComposite() {
        return composite;
    }

    /** Whether JPA maps it as an entity. One that is the key of a map is a reference. */
    public boolean isEntity() {
        return entity;
    }

    public List<Part> parts() {
        return parts;
    }

    public List<Method> invariants(Invariant.Phase phase) {
        return phase == Invariant.Phase.PRE ? invariantsBefore : invariantsAfter;
    }

    /** Returns a class and the composite classes that its declared parts lead to, stopping at other aggregates. */
    public static Set<Class<?>> reachableFrom(Class<?> root) {
        Set<Class<?>> found = new LinkedHashSet<>(List.of(root));
        Deque<Class<?>> unvisited = new ArrayDeque<>(found);
        while (!unvisited.isEmpty()) {
            for (Part part : of(unvisited.remove()).parts()) {
                for (Class<?> type : classesIn(withoutEntityKey(part.field()))) {
                    boolean owned = !part.reference() && !AggregateRoot.class.isAssignableFrom(type);
                    if (owned && of(type).isComposite() && found.add(type)) {
                        unvisited.add(type);
                    }
                }
            }
        }
        return found;
    }

    /** Returns the classes that a declared type mentions: for {@code List<Item>}, both. */
    public static List<Class<?>> classesIn(Type type) {
        List<Class<?>> classes = new ArrayList<>();
        if (type instanceof Class<?> array && array.isArray()) {
            classes.addAll(classesIn(array.getComponentType()));
        } else if (type instanceof Class<?> plain) {
            classes.add(plain);
            if (plain.isSealed() && isOpen(plain)) {
                Arrays.stream(plain.getPermittedSubclasses()).forEach(sub -> classes.addAll(classesIn(sub)));
            }
            JsonSubTypes named = plain.getDeclaredAnnotation(JsonSubTypes.class);
            if (named != null && !plain.isSealed()) {
                Arrays.stream(named.value())
                        .map(JsonSubTypes.Type::value)
                        .filter(sub -> sub != plain && plain.isAssignableFrom(sub))
                        .forEach(sub -> classes.addAll(classesIn(sub)));
            }
        } else if (type instanceof ParameterizedType generic) {
            classes.addAll(classesIn(generic.getRawType()));
            Arrays.stream(generic.getActualTypeArguments()).forEach(argument -> classes.addAll(classesIn(argument)));
        } else if (type instanceof WildcardType wildcard) {
            classes.addAll(classesIn(wildcard.getUpperBounds()[0]));
        } else if (type instanceof GenericArrayType array) {
            classes.addAll(classesIn(array.getGenericComponentType()));
        }
        return classes;
    }

    public static boolean isGetterOf(Field field, Method method) {
        return Stream.of("", "get", "is")
                .anyMatch(prefix -> method.getName().equalsIgnoreCase(prefix + field.getName()));
    }

    public static boolean isId(Field field) {
        return field.isAnnotationPresent(Id.class) || field.isAnnotationPresent(EmbeddedId.class);
    }

    private static Type withoutEntityKey(Field field) {
        return Map.class.isAssignableFrom(field.getType())
                        && field.getGenericType() instanceof ParameterizedType map
                        && map.getActualTypeArguments().length == 2
                        && map.getActualTypeArguments()[0] instanceof Class<?> key
                        && of(key).isEntity()
                ? map.getActualTypeArguments()[1]
                : field.getGenericType();
    }

    private static boolean isOpen(Class<?> type) {
        return type.getModule().isOpen(type.getPackageName(), Shape.class.getModule())
                && !type.getName().startsWith("java.")
                && OPAQUE_PACKAGES.stream().noneMatch(type.getName()::startsWith);
    }

    private static List<Part> partsOf(Class<?> type) {
        if (type.isRecord()) {
            return Records.of(type).fields().stream()
                    .map(field -> new Part(field, isReference(field)))
                    .toList();
        }
        List<Part> parts = new ArrayList<>();
        for (Class<?> owner = type; owner != null && isOpen(owner); owner = owner.getSuperclass()) {
            for (Field field : owner.getDeclaredFields()) {
                if (holdsState(field)) {
                    field.setAccessible(true);
                    parts.add(new Part(field, isReference(field)));
                }
            }
        }
        return List.copyOf(parts);
    }

    private static boolean isReference(Field field) {
        return field.isAnnotationPresent(ManyToOne.class) || field.isAnnotationPresent(ManyToMany.class);
    }

    private static boolean holdsState(Field field) {
        return !Modifier.isStatic(field.getModifiers())
                && !Modifier.isTransient(field.getModifiers())
                && !field.isSynthetic()
                && !field.isAnnotationPresent(Transient.class);
    }

    private static List<Method> inPhase(List<Method> invariants, Invariant.Phase phase) {
        return invariants.stream()
                .filter(method -> method.getAnnotation(Invariant.class).value() == phase)
                .toList();
    }
}
