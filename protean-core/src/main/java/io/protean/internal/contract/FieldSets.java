package io.protean.internal.contract;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.protean.AggregateRoot;
import io.protean.annotation.PersonalData;
import io.protean.annotation.Sensitive;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.message.WireShape;
import io.protean.internal.support.reflect.Kotlin;
import io.protean.internal.support.structure.FactContent;
import io.protean.internal.support.structure.Shape;
import jakarta.persistence.Column;
import jakarta.validation.Validator;
import jakarta.validation.metadata.PropertyDescriptor;
import java.lang.reflect.Field;
import java.lang.reflect.Type;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.annotation.JsonSerialize;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/** Describes the fields of a class: those of messages as Jackson writes them, and those of stored state as a fact has them. */
final class FieldSets {
    /** Ours: the field is required of the object, and may still be left out of its JSON. */
    private static final String MAY_BE_ABSENT = "may_be_absent";

    private static final Set<JsonInclude.Include> LEAVING_VALUES_OUT = EnumSet.of(
            JsonInclude.Include.NON_DEFAULT,
            JsonInclude.Include.NON_EMPTY,
            JsonInclude.Include.NON_ABSENT,
            JsonInclude.Include.CUSTOM);

    private final JsonMapper mapper;
    private final Validator validator;
    private final Set<Class<?>> storedByField;
    private final ValueTypes values;

    FieldSets(DomainModel model, JsonMapper mapper, Validator validator, Consumer<Class<?>> reached) {
        Set<Class<?>> inMessages = reachableFrom(model.messages().keySet()).collect(Collectors.toSet());
        this.mapper = mapper;
        this.validator = validator;
        this.storedByField = reachableFrom(model.storedTypes().keySet())
                .filter(type -> (!type.isRecord() || hasReference(type))
                        && !type.isInterface()
                        && !Kotlin.isValueClass(type)
                        && !inMessages.contains(type))
                .collect(Collectors.toSet());
        this.values = new ValueTypes(mapper, validator, storedByField, reached);
    }

    ObjectNode of(Class<?> holder) {
        ObjectNode fields = IrJson.object();
        if (storedByField.contains(holder)) {
            Collection<Shape.Part> inFacts = FactContent.fieldsOf(holder).values();
            Shape.of(holder).parts().stream()
                    .filter(part -> part.field().getDeclaringClass() != AggregateRoot.class)
                    .forEach(part -> fields.putIfAbsent(
                            FactContent.nameOf(part), ofState(holder, part, inFacts.contains(part))));
        } else {
            values.propertiesOf(holder)
                    .forEach(property -> fields.set(property.getName(), ofProperty(holder, property)));
        }
        return fields;
    }

    ObjectNode ofFact(Class<?> aggregate) {
        return of(aggregate).retain(FactContent.fieldsOf(aggregate).keySet());
    }

    ObjectNode ofValue(Type type) {
        return values.of(type);
    }

    private ObjectNode ofState(Class<?> holder, Shape.Part part, boolean inFacts) {
        Field declared = part.field();
        JavaType type = mapper.getTypeFactory()
                .resolveMemberType(
                        declared.getGenericType(),
                        mapper.constructType(holder)
                                .findSuperType(declared.getDeclaringClass())
                                .getBindings());
        Optional<Class<?>> referenced = Shape.classesIn(declared.getGenericType()).stream()
                .filter(held -> AggregateRoot.class.isAssignableFrom(held)
                        || (part.reference() && Shape.of(held).isComposite()))
                .findFirst();
        ObjectNode field =
                referenced.map(target -> values.referenceTo(target, type)).orElseGet(() -> values.of(type));
        if (referenced.isEmpty()
                && reachableFrom(Set.copyOf(Shape.classesIn(declared.getGenericType())))
                        .anyMatch(this::differsInFacts)) {
            field.put(ValueTypes.FREE_FORM, true);
        }
        JsonProperty settings = declared.getAnnotation(JsonProperty.class);
        if (settings != null && !settings.defaultValue().isEmpty()) {
            field.set("default", typed(settings.defaultValue(), field));
        }
        Column column = declared.getAnnotation(Column.class);
        if (column != null && column.unique()) {
            field.put("unique", true);
        }
        return withRules(holder, declared, inFacts ? field : field.put(MAY_BE_ABSENT, true));
    }

    /** A fact writes some classes field by field that a message leaves to Jackson, and those have one description. */
    private boolean differsInFacts(Class<?> type) {
        if (!Shape.of(type).isComposite()
                || type.isInterface()
                || storedByField.contains(type)
                || FactContent.isPlainValue(type)) {
            return false;
        }
        List<BeanProperty> properties = values.propertiesOf(type);
        Set<String> names = properties.stream()
                .filter(property -> !property.getMember().hasAnnotation(Sensitive.class))
                .map(BeanProperty::getName)
                .collect(Collectors.toSet());
        return properties.isEmpty()
                || !FactContent.fieldsOf(type).keySet().containsAll(names)
                || properties.stream()
                        .anyMatch(property -> property.getAnnotation(JsonFormat.class) != null
                                || property.getAnnotation(JsonSerialize.class) != null);
    }

    private ObjectNode ofProperty(Class<?> holder, BeanProperty property) {
        ObjectNode field = values.of(property);
        AnnotatedMember member = property.getMember();
        Class<?> owner = member.getDeclaringClass().isAssignableFrom(holder) ? holder : member.getDeclaringClass();
        if (property.isRequired() || property.getType().isPrimitive()) {
            field.put("required", true);
        }
        // The fields of an unwrapped value go when that is null, and a fact leaves secrets out.
        if (owner != holder || member.hasAnnotation(Sensitive.class) || leavesValuesOut(holder, property)) {
            field.put(MAY_BE_ABSENT, true);
        }
        addAnnotations(property, field);
        addMark(property.getAnnotation(PersonalData.class), field);
        return WireShape.partBehind(property, owner)
                .map(part -> withRules(owner, part.field(), withKotlinDefault(owner, part, field)))
                .orElse(field);
    }

    /** The value is an expression that only a call of the constructor works out. */
    private static ObjectNode withKotlinDefault(Class<?> owner, Shape.Part part, ObjectNode field) {
        return !field.has("default") && Kotlin.hasDefault(owner, part.name())
                ? field.put("default", "<callable>")
                : field;
    }

    private static void addAnnotations(BeanProperty property, ObjectNode field) {
        JsonAlias aliases = property.getAnnotation(JsonAlias.class);
        if (aliases != null) {
            field.set("renamed_from", IrJson.tree(new TreeSet<>(List.of(aliases.value()))));
        }
        if (property.getMetadata().getDescription() != null) {
            field.put("description", property.getMetadata().getDescription());
        }
        // Jackson refuses JSON that lacks a required property, before any default could apply.
        if (property.getMetadata().hasDefaultValue() && !property.isRequired()) {
            field.set("default", typed(property.getMetadata().getDefaultValue(), field));
        }
    }

    private static JsonNode typed(String text, ObjectNode field) {
        try {
            return field.path("type").asString("").matches("Integer|Float|Boolean|List|Dict")
                    ? IrJson.MAPPER.readTree(text)
                    : IrJson.tree(text);
        } catch (JacksonException noJson) {
            return IrJson.tree(text);
        }
    }

    private boolean leavesValuesOut(Class<?> holder, BeanProperty property) {
        JsonInclude onClass = holder.getAnnotation(JsonInclude.class);
        return (onClass != null && LEAVING_VALUES_OUT.contains(onClass.value()))
                || LEAVING_VALUES_OUT.contains(property.findPropertyInclusion(mapper.serializationConfig(), holder)
                        .getValueInclusion());
    }

    private ObjectNode withRules(Class<?> holder, Field declared, ObjectNode field) {
        if (declared.getType().isPrimitive() || Kotlin.isNonNull(declared)) {
            field.put("required", true);
        }
        PropertyDescriptor constraints =
                validator.getConstraintsForClass(holder).getConstraintsForProperty(declared.getName());
        if (constraints != null) {
            new Constraints(field).add(constraints);
        }
        if (declared.getType() == Optional.class) {
            // An empty one passes @NotNull, and is written as null.
            field.remove("required");
        }
        addMark(declared.getAnnotation(PersonalData.class), field);
        return Names.withDeprecation(field, declared);
    }

    private static void addMark(@Nullable PersonalData mark, ObjectNode field) {
        if (mark != null) {
            field.put("personal_data", true);
            if (!mark.subject().isEmpty()) {
                field.put("personal_data_subject", mark.subject());
            }
        }
    }

    private static boolean hasReference(Class<?> type) {
        return Shape.of(type).parts().stream().anyMatch(Shape.Part::reference);
    }

    private static Stream<Class<?>> reachableFrom(Set<Class<?>> roots) {
        return roots.stream().flatMap(root -> Shape.reachableFrom(root).stream());
    }
}
