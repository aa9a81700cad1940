package io.protean.internal.persistence.query;

import static java.util.Objects.requireNonNull;

import io.protean.Q;
import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.model.StoredType;
import io.protean.internal.support.reflect.Kotlin;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.Condition;
import io.protean.spi.Criteria;
import io.protean.spi.Lookup;
import io.protean.spi.Table;
import java.lang.reflect.Field;
import java.time.DateTimeException;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Checks a query's fields and gives its values their types, so that every provider sees the same valid query. Its keys
 * are then the paths of leaves.
 */
public final class QueryResolver {
    private static final Field CRITERIA = Reflection.field(Q.class, "criteria");

    /** Well below the 65,535 parameters that PostgreSQL takes. */
    private static final int MAX_VALUES = 10_000;

    /** Hibernate's parser takes a level of the stack for each comparison. */
    private static final int MAX_COMPARISONS = 1000;

    private static final Set<Lookup> ON_TEXT =
            EnumSet.of(Lookup.IEXACT, Lookup.CONTAINS, Lookup.ICONTAINS, Lookup.STARTS_WITH, Lookup.ENDS_WITH);

    private final StoredType<?> type;
    private final Fields fields;

    public QueryResolver(StoredType<?> type) {
        this.type = type;
        this.fields = new Fields(type.type());
    }

    public Fields fields() {
        return fields;
    }

    public List<Fields.Leaf> idLeaves() {
        return fields.at(type.idField().getName());
    }

    public Object id(Object id) {
        return typed(type.idField().getName(), Reflection.boxed(type.idField().getType()), requireNonNull(id, "id"));
    }

    public ObjectNotFoundException notFound(Object id, String when) {
        return new ObjectNotFoundException(type.name() + " " + StorableText.printable(id) + " does not exist" + when);
    }

    public Criteria resolve(Q query) {
        Criteria given = (Criteria) requireNonNull(Reflection.read(CRITERIA, query));
        Condition where = Conditions.replace(given.where(), this::resolve);
        checkSize(Conditions.comparisonsIn(where).toList());
        List<Criteria.Sort> order = given.order().stream()
                .flatMap(sort -> fields.at(sort.key()).stream()
                        .map(leaf -> new Criteria.Sort(
                                require(leaf, leaf.kind() != Table.Kind.DOCUMENT, "sorted by")
                                        .path(),
                                sort.descending())))
                .toList();
        return new Criteria(where, order, given.offset(), given.limit(), false);
    }

    /** Checks the values of a bulk update, and returns them by the paths of their leaves. */
    public Map<String, @Nullable Object> assignments(Map<String, ? extends @Nullable Object> values) {
        if (values.isEmpty()) {
            throw new InvalidDataException("A bulk update needs at least one value to set");
        }
        Map<String, @Nullable Object> byLeaf = new TreeMap<>();
        values.forEach((path, value) -> split(path, value).forEach((leaf, part) -> {
            require(
                    leaf,
                    leaf.isComparable()
                            && !leaf.isOfAnotherEntity()
                            && !idLeaves().contains(leaf),
                    "set in bulk");
            if (part == null
                    && leaf.chain().size() == 1
                    && leaf.field().getType().isPrimitive()) {
                throw new InvalidDataException(path, "must not be null");
            }
            byLeaf.put(leaf.path(), part == null ? null : typed(leaf.path(), leaf.type(), part));
        }));
        return byLeaf;
    }

    private static void checkSize(List<Condition.Comparison> comparisons) {
        long values = comparisons.stream()
                .mapToLong(one -> one.value() instanceof List<?> all ? all.size() : 1)
                .sum();
        if (comparisons.size() > MAX_COMPARISONS || values > MAX_VALUES) {
            throw new InvalidDataException("A query takes at most " + MAX_COMPARISONS
                    + " comparisons, where each part of a value object is one, and " + MAX_VALUES
                    + " values. Split it into several.");
        }
    }

    private Condition resolve(Condition.Comparison given) {
        List<Fields.Leaf> leaves = fields.at(given.key());
        leaves.forEach(leaf -> require(leaf, leaf.isComparable(), "queried"));
        if (given.value() == null && given.lookup() != Lookup.IS_NULL) {
            return Condition.NEVER;
        }
        if (given.lookup() == Lookup.IN && List.of().equals(given.value())) {
            return given.negated()
                    ? resolve(new Condition.Comparison(given.key(), Lookup.IS_NULL, null, true))
                    : Condition.NEVER;
        }
        return fields.valueObjectAt(given.key()) == null ? onLeaf(given, leaves.get(0)) : onValueObject(given);
    }

    private Condition onLeaf(Condition.Comparison given, Fields.Leaf leaf) {
        Lookup lookup = given.lookup();
        boolean fits = switch (lookup) {
            case EXACT, IN, IS_NULL -> true;
            default ->
                ON_TEXT.contains(lookup)
                        ? leaf.type() == String.class
                        : leaf.kind() != Table.Kind.DOCUMENT && leaf.kind() != Table.Kind.BOOLEAN;
        };
        require(leaf, fits, "queried with " + lookup);
        return Conditions.convert(Criteria.of(given), key -> key, (key, value) -> typed(key, leaf.type(), value))
                .where();
    }

    /** It is equal if all of its parts are, and null if all of them are. */
    private Condition onValueObject(Condition.Comparison given) {
        boolean negated = given.negated();
        if (given.lookup() == Lookup.IN && given.value() instanceof List<?> values) {
            return join(
                    !negated,
                    values.stream()
                            .map(value ->
                                    resolve(new Condition.Comparison(given.key(), Lookup.EXACT, value, negated))));
        }
        if (given.lookup() != Lookup.EXACT && given.lookup() != Lookup.IS_NULL) {
            throw new ConfigurationException(
                    type.name() + "." + given.key() + " is a value object, and cannot be queried with " + given.lookup()
                            + ". Name one of its parts, such as '"
                            + fields.at(given.key()).get(0).path() + "'.");
        }
        return join(
                negated,
                split(given.key(), given.value()).entrySet().stream()
                        .map(part -> resolve(new Condition.Comparison(
                                part.getKey().path(),
                                part.getValue() == null ? Lookup.IS_NULL : Lookup.EXACT,
                                part.getValue(),
                                negated))));
    }

    private static Condition join(boolean any, Stream<Condition> parts) {
        return any ? new Condition.Any(parts.toList()) : new Condition.All(parts.toList());
    }

    private Map<Fields.Leaf, @Nullable Object> split(String path, @Nullable Object value) {
        Class<?> valueObject = fields.valueObjectAt(path);
        return fields.split(path, valueObject == null || value == null ? value : typed(path, valueObject, value));
    }

    private Fields.Leaf require(Fields.Leaf leaf, boolean condition, String use) {
        if (!condition) {
            throw new ConfigurationException(
                    type.name() + "." + leaf.path() + ", of type " + leaf.type().getSimpleName() + ", cannot be " + use
                            + ". Use another field, or add one that holds what is needed.");
        }
        return leaf;
    }

    private static Object typed(String path, Class<?> wanted, Object given) {
        Object value = Kotlin.unwrap(given, wanted);
        if (wanted.isInstance(value)) {
            StorableText.check(path, value);
            return PlainValues.checkYear(value);
        }
        String expected = "must be of type " + wanted.getSimpleName();
        if (wanted == String.class || PlainValues.kindOf(wanted) == Table.Kind.DOCUMENT) {
            throw new InvalidDataException(
                    path, expected + ", not " + value.getClass().getSimpleName());
        }
        try {
            return PlainValues.checkYear(PlainValues.parse(value, wanted));
        } catch (IllegalArgumentException | ArithmeticException | DateTimeException e) {
            throw new InvalidDataException(path, expected, e);
        }
    }
}
