package io.protean.internal.model;

import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.internal.support.reflect.Reflection;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The field that Hibernate's {@code @TenantId} marks. The annotation goes by its name, since the core does not depend on Hibernate. */
public record TenantField(Field field) {

    private static final String ANNOTATION = "org.hibernate.annotations.TenantId";

    private static final Map<Class<?>, Function<String, Object>> PARSERS = Map.of(
            String.class,
            text -> text,
            UUID.class,
            UUID::fromString,
            Long.class,
            Long::valueOf,
            Integer.class,
            Integer::valueOf);

    private static final ClassValue<Optional<TenantField>> FOUND = new ClassValue<>() {
        @Override
        protected Optional<TenantField> computeValue(Class<?> type) {
            return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                    .flatMap(owner -> Stream.of(owner.getDeclaredFields()))
                    .filter(TenantField::isMarked)
                    .findFirst()
                    .map(field -> new TenantField(Reflection.field(field.getDeclaringClass(), field.getName())));
        }
    };

    public static Optional<TenantField> of(Class<?> type) {
        return FOUND.get(type);
    }

    public Class<?> type() {
        return Reflection.boxed(field.getType());
    }

    public boolean hasKnownType() {
        return PARSERS.containsKey(type());
    }

    public @Nullable String tenantOf(Object entity) {
        return Objects.toString(Reflection.read(field, entity), null);
    }

    /** The tenant may have a row with the same id, which would get the other's state. */
    public void refuseAnotherTenants(Object entity, @Nullable String tenant) {
        String owner = tenantOf(entity);
        if (owner != null && tenant != null && !owner.equals(tenant)) {
            throw new InvalidOperationException(
                    "This " + entity.getClass().getSimpleName() + " belongs to another tenant than " + tenant
                            + ". Load it again for this one, or leave its @TenantId null if it is new.");
        }
    }

    /** Returns null unless the tenant is spelt as its value is: two spellings would be one tenant here and two in the log. */
    public @Nullable Object tryValueOf(String tenant) {
        try {
            Object value = PARSERS.getOrDefault(type(), text -> "").apply(tenant);
            return value.toString().equals(tenant) ? value : null;
        } catch (IllegalArgumentException unfit) {
            return null;
        }
    }

    public Object valueOf(String tenant) {
        Object value = tryValueOf(tenant);
        if (value == null) {
            throw new InvalidDataException(
                    "tenant",
                    "must be a " + type().getSimpleName()
                            + " as toString writes it, since that is the type of the @TenantId of "
                            + field.getDeclaringClass().getSimpleName());
        }
        return value;
    }

    private static boolean isMarked(Field field) {
        return hasAnnotation(field)
                || Stream.of(field.getDeclaringClass().getDeclaredMethods())
                        .anyMatch(getter ->
                                getter.getName().equalsIgnoreCase("get" + field.getName()) && hasAnnotation(getter));
    }

    private static boolean hasAnnotation(AnnotatedElement element) {
        return Stream.of(element.getAnnotations())
                .anyMatch(each -> each.annotationType().getName().equals(ANNOTATION));
    }
}
