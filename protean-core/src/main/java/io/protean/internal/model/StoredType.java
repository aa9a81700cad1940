package io.protean.internal.model;

import io.protean.AggregateRoot;
import io.protean.EventSourcedAggregate;
import io.protean.exception.InvalidDataException;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.reflect.SnakeCase;
import io.protean.internal.support.structure.RootState;
import io.protean.internal.support.structure.Shape;
import jakarta.persistence.Table;
import java.lang.reflect.Field;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * An aggregate or a projection: something that has a repository.
 *
 * @param category the stream category of an aggregate; empty for a projection
 * @param database the name of the one that holds it
 * @param hasChildren whether part of its state may live in other tables
 * @param hasPreInvariants whether it, or anything that it owns, has a rule about the state as loaded
 */
public record StoredType<T>(
        Class<T> type, Field idField, String category, String database, boolean hasChildren, boolean hasPreInvariants) {
    public static final String DEFAULT_DATABASE = "default";
    /** Stream names are indexed, and an entry of PostgreSQL's index holds about 2,700 bytes. */
    private static final int MAX_ID_LENGTH = 800;

    public boolean isEventSourced() {
        return EventSourcedAggregate.class.isAssignableFrom(type);
    }

    public boolean isAggregate() {
        return AggregateRoot.class.isAssignableFrom(type);
    }

    public String name() {
        return type.getSimpleName();
    }

    /** Its table outside JPA, unless a model names one. An aggregate's category outlasts a change of its class name. */
    public String defaultTable() {
        Table declared = type.getAnnotation(Table.class);
        if (declared != null && !declared.name().isEmpty()) {
            return declared.name();
        }
        return isAggregate() ? category.substring(category.indexOf("::") + 2) : SnakeCase.of(name());
    }

    public @Nullable Object idOf(Object instance) {
        return Reflection.read(idField, instance);
    }

    /** Whether two tenants' objects with one id are two objects. */
    public boolean isPerTenant() {
        return isEventSourced() || TenantField.of(type).isPresent();
    }

    /** Returns the tenant under which an aggregate's messages are logged: its own if it has one, or else the one that acts on it. */
    public @Nullable String tenantOf(Object aggregate, @Nullable String acting) {
        if (aggregate instanceof EventSourcedAggregate sourced) {
            return RootState.tenantOf(sourced);
        }
        // An application that sets Hibernate's tenant by itself has none here.
        return acting == null
                ? null
                : TenantField.of(type).map(field -> field.tenantOf(aggregate)).orElse(acting);
    }

    public String streamOf(Object aggregate) {
        return streamOfId(idOf(aggregate));
    }

    public String streamOfId(@Nullable Object id) {
        return category + "-" + idText(idField.getName(), id);
    }

    public String factStreamOf(Object aggregate) {
        return category + "-fact-" + idText(idField.getName(), idOf(aggregate));
    }

    /** Spells an id as it is stored in names. */
    public static String idText(String field, @Nullable Object id) {
        String text = spell(id);
        if (text.length() > MAX_ID_LENGTH) {
            throw new InvalidDataException(field, "must be at most " + MAX_ID_LENGTH + " characters long");
        }
        return text;
    }

    /** Joins the parts of an id. The separator is escaped, so that no two ids meet. */
    public static String joinParts(List<String> parts) {
        return parts.size() == 1
                ? parts.get(0)
                : parts.stream()
                        .map(text -> text.replace("\\", "\\\\").replace("/", "\\/"))
                        .collect(Collectors.joining("/"));
    }

    /** A record's own {@code toString} would hold its class name. */
    public static String spell(@Nullable Object id) {
        if (id == null || !Shape.of(id.getClass()).isComposite()) {
            return String.valueOf(id);
        }
        return joinParts(Shape.of(id.getClass()).parts().stream()
                .map(part -> spell(part.valueIn(id)))
                .toList());
    }
}
