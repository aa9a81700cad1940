package io.protean.internal.repository;

import static java.util.Objects.requireNonNull;

import io.protean.Q;
import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.model.NearestName;
import io.protean.internal.model.StoredType;
import io.protean.internal.query.Criteria;
import io.protean.internal.query.Criteria.Condition;
import io.protean.internal.reflect.Reflection;
import io.protean.internal.structure.Shape;
import io.protean.internal.validation.StorableText;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.function.Function;

/** Checks a query's fields and gives its values their types, so that every provider sees the same valid query. */
public final class QueryResolver {

    private static final Field CRITERIA = Reflection.field(Q.class, "criteria");

    private static final Map<Class<?>, Function<String, Object>> PARSERS = Map.of(
            UUID.class, UUID::fromString,
            BigDecimal.class, BigDecimal::new,
            Long.class, Long::valueOf,
            Integer.class, Integer::valueOf,
            Short.class, Short::valueOf,
            Double.class, Double::valueOf);

    private final StoredType<?> type;
    private final Map<String, Field> fields = new HashMap<>();

    public QueryResolver(StoredType<?> type) {
        this.type = type;
        Shape.of(type.type()).parts().forEach(part -> fields.putIfAbsent(part.name(), part.field()));
    }

    public ObjectNotFoundException notFound(Object id, String when) {
        return new ObjectNotFoundException(type.name() + " " + StorableText.printable(id) + " does not exist" + when);
    }

    public Object id(Object id) {
        return typed(type.idField(), requireNonNull(id, "id"));
    }

    Criteria resolve(Q query) {
        Criteria criteria = (Criteria) requireNonNull(Reflection.read(CRITERIA, query));
        criteria.order().forEach(this::field);
        return criteria.matching(
                criteria.conditions().stream().map(this::resolve).toList());
    }

    private Condition resolve(Condition condition) {
        Field field = field(condition.field());
        Object value = condition.value();
        return value == null ? condition : new Condition(condition.field(), condition.lookup(), typed(field, value));
    }

    private Field field(String name) {
        Field field = fields.get(name);
        if (field == null) {
            throw new ConfigurationException(type.name() + " has no field '" + StorableText.printable(name)
                    + "'. Did you mean '" + NearestName.among(fields.keySet(), name) + "'?");
        }
        return field;
    }

    private static Object typed(Field field, Object value) {
        Class<?> wanted = Reflection.boxed(field.getType());
        if (wanted.isInstance(value)) {
            StorableText.check(field.getName(), value);
            return value;
        }
        Function<String, Object> parser = PARSERS.get(wanted);
        String expected = "must be of type " + wanted.getSimpleName();
        if (parser == null) {
            throw new InvalidDataException(
                    field.getName(), expected + ", not " + value.getClass().getSimpleName());
        }
        try {
            return parser.apply(value.toString());
        } catch (IllegalArgumentException e) {
            throw new InvalidDataException(field.getName(), expected, e);
        }
    }
}
