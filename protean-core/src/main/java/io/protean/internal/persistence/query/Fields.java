package io.protean.internal.persistence.query;

import static java.util.Objects.requireNonNull;

import io.protean.exception.ConfigurationException;
import io.protean.internal.model.NearestName;
import io.protean.internal.support.reflect.LazyProxies;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.structure.Shape;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.Table;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.EmbeddedId;
import jakarta.persistence.Entity;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToOne;
import java.lang.reflect.Field;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of an aggregate or a projection by their paths, with its value objects taken apart. */
public final class Fields {
    private final Class<?> root;
    private final Map<String, Leaf> leaves = new LinkedHashMap<>();
    private final Map<String, Class<?>> valueObjects = new HashMap<>();

    /** Such as {@code doctor.id}. A query may name these, and they are no fields of the root's own. */
    private final Map<String, Leaf> referencedIds = new LinkedHashMap<>();

    /** A field that is not taken apart, with the way to it. */
    public record Leaf(String path, List<Shape.Part> chain) {
        public Shape.Part part() {
            return chain.get(chain.size() - 1);
        }

        public Field field() {
            return part().field();
        }

        public Class<?> type() {
            return Reflection.boxed(field().getType());
        }

        public Table.Kind kind() {
            return PlainValues.kindOf(type());
        }

        boolean isOfAnotherEntity() {
            return chain.subList(0, chain.size() - 1).stream().anyMatch(Fields::isSingleReference);
        }

        /** Whether it is one value, as opposed to children or a reference. */
        boolean isComparable() {
            Shape.Part part = part();
            return !part.isAssociation()
                    && !part.reference()
                    && !Collection.class.isAssignableFrom(type())
                    && !Map.class.isAssignableFrom(type())
                    && !Object[].class.isAssignableFrom(type());
        }

        /** Reads it from the root, or from the value object that is so many steps along its path. */
        public @Nullable Object valueIn(@Nullable Object holder, int depth) {
            Object value = holder;
            for (Shape.Part part : chain.subList(depth, chain.size())) {
                value = value == null ? null : part.valueIn(LazyProxies.targetOf(value));
            }
            return value;
        }
    }

    public Fields(Class<?> root) {
        this.root = root;
        collect(Shape.of(root).parts(), "", List.of());
    }

    public Collection<Leaf> leaves() {
        return leaves.values();
    }

    /** Returns the leaf at a path, or those of the value object there. */
    public List<Leaf> at(String path) {
        if (leaves.containsKey(path) || referencedIds.containsKey(path)) {
            return List.of(leaf(path));
        }
        if (!valueObjects.containsKey(path)) {
            throw unknown(path);
        }
        return Stream.concat(leaves.values().stream(), referencedIds.values().stream())
                .filter(leaf -> leaf.path().startsWith(path + ".") && leaf.isOfAnotherEntity() == isReferenced(path))
                .toList();
    }

    public Leaf leaf(String path) {
        return requireNonNull(leaves.getOrDefault(path, referencedIds.get(path)));
    }

    private boolean isReferenced(String path) {
        return referenceOnTheWayTo(path).isPresent();
    }

    private Optional<Leaf> referenceOnTheWayTo(String path) {
        return leaves().stream()
                .filter(leaf -> isSingleReference(leaf.part()) && path.startsWith(leaf.path() + "."))
                .findFirst();
    }

    private ConfigurationException unknown(String path) {
        List<String> known = Stream.of(leaves.keySet(), valueObjects.keySet(), referencedIds.keySet())
                .flatMap(Collection::stream)
                .toList();
        return new ConfigurationException(root.getSimpleName() + " has no field '" + StorableText.printable(path)
                + "'. "
                + referenceOnTheWayTo(path)
                        .map(reference -> "Of the reference " + reference.path() + ", a query sees only the id. ")
                        .orElse("")
                + "Did you mean '" + NearestName.among(known, path) + "'?");
    }

    /** Returns null unless there is a value object at the path. */
    @Nullable
    Class<?> valueObjectAt(String path) {
        return valueObjects.get(path);
    }

    /** Splits a value for a path into those for its leaves. */
    public Map<Leaf, @Nullable Object> split(String path, @Nullable Object value) {
        int depth = path.split("\\.", -1).length;
        Map<Leaf, @Nullable Object> parts = new LinkedHashMap<>();
        at(path).forEach(leaf -> parts.put(leaf, leaf.valueIn(value, depth)));
        return parts;
    }

    /** Sets some leaves, by their paths, and builds the value objects on the way to them anew. */
    public void write(Object target, Map<String, @Nullable Object> values) {
        for (Shape.Part part : Shape.of(root).parts()) {
            String path = part.name();
            if (values.containsKey(path) || values.keySet().stream().anyMatch(key -> key.startsWith(path + "."))) {
                Reflection.write(
                        part.field(),
                        target,
                        PlainValues.orZero(
                                valueAt(path, target, values), part.field().getType()));
            }
        }
    }

    private @Nullable Object valueAt(String path, Object target, Map<String, @Nullable Object> values) {
        Class<?> type = valueObjects.get(path);
        if (type == null) {
            return values.containsKey(path) ? values.get(path) : leaf(path).valueIn(target, 0);
        }
        Map<String, @Nullable Object> parts = new HashMap<>();
        Shape.of(type)
                .parts()
                .forEach(part -> parts.put(part.name(), valueAt(path + "." + part.name(), target, values)));
        return parts.values().stream().allMatch(Objects::isNull) ? null : PlainValues.build(type, parts);
    }

    private void collect(List<Shape.Part> parts, String prefix, List<Shape.Part> before) {
        for (Shape.Part part : parts) {
            String path = prefix + part.name();
            Class<?> type = part.field().getType();
            List<Shape.Part> chain =
                    Stream.concat(before.stream(), Stream.of(part)).toList();
            if (isValueObject(part.field())
                    && before.stream().noneMatch(outer -> outer.field().getType() == type)) {
                valueObjects.put(path, type);
                collect(Shape.of(type).parts(), path + ".", chain);
            } else if (new Leaf(path, chain).isOfAnotherEntity()) {
                referencedIds.putIfAbsent(path, new Leaf(path, chain));
            } else {
                leaves.putIfAbsent(path, new Leaf(path, chain));
                if (isSingleReference(part)) {
                    collect(
                            Shape.of(type).parts().stream()
                                    .filter(id -> Shape.isId(id.field()))
                                    .toList(),
                            path + ".",
                            chain);
                }
            }
        }
    }

    /** Whether it points at one entity, whose id is in the holder's own row. */
    private static boolean isSingleReference(Shape.Part part) {
        OneToOne oneToOne = part.field().getAnnotation(OneToOne.class);
        return part.field().isAnnotationPresent(ManyToOne.class)
                || (oneToOne != null && oneToOne.mappedBy().isEmpty());
    }

    /** In an entity, a record that is not embedded has a converter or a JSON column, and is one value. */
    private boolean isValueObject(Field field) {
        Class<?> type = field.getType();
        boolean embedded = type.isAnnotationPresent(Embeddable.class)
                || field.isAnnotationPresent(Embedded.class)
                || field.isAnnotationPresent(EmbeddedId.class);
        return Shape.of(type).isComposite()
                && type.getTypeParameters().length == 0
                && (embedded || (type.isRecord() && !root.isAnnotationPresent(Entity.class)));
    }
}
