package io.protean.internal.contract;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonRawValue;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.protean.internal.model.message.WireShape;
import io.protean.internal.support.reflect.Kotlin;
import io.protean.internal.support.structure.Shape;
import jakarta.persistence.Entity;
import jakarta.validation.Validator;
import jakarta.validation.metadata.PropertyDescriptor;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.time.OffsetDateTime;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsonFormatVisitors.*;
import tools.jackson.databind.jsonFormatVisitors.JsonFormatVisitable;
import tools.jackson.databind.jsontype.NamedType;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.ser.BeanPropertyWriter;

/** Describes the type of one value as the IR does, and notes the entities and value objects that it comes across. */
final class ValueTypes {
    private static final Set<Class<?>> INSTANTS = Set.of(Instant.class, OffsetDateTime.class);
    private static final Set<JsonTypeInfo.As> AMONG_PROPERTIES =
            EnumSet.of(JsonTypeInfo.As.PROPERTY, JsonTypeInfo.As.EXISTING_PROPERTY);

    /** Ours: its JSON may have another form than the rest of its description gives. */
    static final String FREE_FORM = "free_form";

    private final JsonMapper mapper;
    private final SerializationContext context;
    private final Set<Class<?>> storedByField;
    private final Consumer<Class<?>> reached;
    private final Validator validator;
    private final Set<JavaType> inProgress = new HashSet<>();

    /**
     * Prepares to describe what a mapper writes.
     *
     * @param storedByField the classes that Jackson never sees
     * @param reached takes each entity and value object, maybe more than once
     */
    ValueTypes(JsonMapper mapper, Validator validator, Set<Class<?>> storedByField, Consumer<Class<?>> reached) {
        this.mapper = mapper;
        this.context = WireShape.contextOf(mapper);
        this.storedByField = storedByField;
        this.reached = reached;
        this.validator = validator;
    }

    List<BeanProperty> propertiesOf(Class<?> holder) {
        JavaType type = mapper.constructType(holder);
        return WireShape.of(context, type, context.findContentValueSerializer(type, null))
                .properties();
    }

    ObjectNode of(Type type) {
        return describe(mapper.constructType(type), null, null);
    }

    ObjectNode of(BeanProperty property) {
        return describe(
                property.getType(),
                property instanceof BeanPropertyWriter writer ? writer.getSerializer() : null,
                property);
    }

    ObjectNode referenceTo(Class<?> target, Type declared) {
        return IrJson.object()
                .put("kind", "reference")
                .put("target", Names.of(target))
                .put("format", "any")
                .put("java_type", Names.of(mapper.constructType(declared)));
    }

    private ObjectNode describe(
            JavaType type, @Nullable JsonFormatVisitable serializer, @Nullable BeanProperty property) {
        // A wrapper may hold itself, and is no element that a target could name.
        if (!inProgress.add(type)) {
            return anything().put("java_type", Names.of(type));
        }
        try {
            return withoutJavaType(type, serializer, property).put("java_type", Names.of(type));
        } finally {
            inProgress.remove(type);
        }
    }

    private ObjectNode withoutJavaType(
            JavaType type, @Nullable JsonFormatVisitable serializer, @Nullable BeanProperty property) {
        if (storedByField.contains(type.getRawClass())) {
            return withSubclasses(part(type), type);
        }
        if (Kotlin.isValueClass(type.getRawClass())) {
            Type content = Shape.of(type.getRawClass()).parts().get(0).field().getGenericType();
            return withoutJavaType(mapper.constructType(content), null, property);
        }
        if (type.isReferenceType()) {
            return withoutJavaType(type.getContentType(), null, property);
        }
        TypeSerializer typeIds = property == null || type.isContainerType()
                ? context.findTypeSerializer(type)
                : context.findPropertyTypeSerializer(type, property.getMember());
        if (typeIds != null) {
            return polymorphic(type, typeIds, property);
        }
        WireShape shape = WireShape.of(
                context, type, serializer != null ? serializer : context.findContentValueSerializer(type, property));
        ObjectNode field = switch (shape.kind()) {
            case TEXT -> text(shape.written(), property);
            case INTEGER -> standard("Integer");
            case NUMBER -> standard("Float");
            case BOOLEAN -> standard("Boolean");
            case LIST -> list(itemsOf(shape, property));
            case MAP -> map(shape, property);
            case OBJECT -> object(shape, property);
            case ANY -> anything();
        };
        if (type.hasRawClass(Number.class)
                || (property != null && property.getAnnotation(JsonRawValue.class) != null)) {
            field.put(FREE_FORM, true);
        }
        return shape.written().hasRawClass(type.getRawClass()) ? field : unwrapped(field, type, shape.written());
    }

    /** A wrapper is written as its one value, and so has that value's constraints. */
    private ObjectNode unwrapped(ObjectNode field, JavaType wrapper, JavaType written) {
        List<Shape.Part> parts = Shape.of(wrapper.getRawClass()).parts();
        PropertyDescriptor constraints =
                parts.size() == 1 && written.hasRawClass(parts.get(0).field().getType())
                        ? validator
                                .getConstraintsForClass(wrapper.getRawClass())
                                .getConstraintsForProperty(parts.get(0).name())
                        : null;
        if (constraints != null) {
            new Constraints(field).add(constraints);
            field.remove("required");
        }
        return field.put("written_as", Names.of(written));
    }

    private ObjectNode object(WireShape shape, @Nullable BeanProperty property) {
        JavaType type = shape.written();
        if (!type.isConcrete() || !Shape.of(type.getRawClass()).isComposite()) {
            return withSubclasses(anything(), type);
        }
        return shape.isWrittenAsArray(property)
                        || shape.properties().size()
                                != propertiesOf(type.getRawClass()).size()
                ? part(type).put(FREE_FORM, true)
                : part(type);
    }

    private ObjectNode map(WireShape shape, @Nullable BeanProperty property) {
        ObjectNode map = dict().set("items", itemsOf(shape, property));
        JavaType key = shape.written().getKeyType();
        if (key == null) {
            return map;
        }
        boolean isReference = Shape.of(key.getRawClass()).isEntity();
        return map.set("keys", isReference ? referenceTo(key.getRawClass(), key) : describe(key, null, null));
    }

    /** Stored state holds the subclasses of a sealed type with no type id. */
    private ObjectNode withSubclasses(ObjectNode field, JavaType type) {
        Shape.classesIn(type.getRawClass()).stream()
                .skip(1)
                .filter(subclass -> Shape.of(subclass).isComposite() && !Modifier.isAbstract(subclass.getModifiers()))
                .forEach(subclass -> {
                    reached.accept(subclass);
                    field.withObjectProperty("variants").put(subclass.getSimpleName(), Names.of(subclass));
                });
        return field;
    }

    private ObjectNode text(JavaType type, @Nullable BeanProperty property) {
        Class<?> raw = type.getRawClass();
        if (raw.isEnum()) {
            return choiceOf(raw);
        }
        JsonFormat.Value format = property == null
                ? mapper.serializationConfig().getDefaultPropertyFormat(raw)
                : property.findPropertyFormat(mapper.serializationConfig(), raw);
        if (format.hasPattern()) {
            return standard("String").put("format", format.getPattern());
        }
        if (raw == UUID.class) {
            return IrJson.object()
                    .put("kind", "identifier")
                    .put("type", "Identifier")
                    .put("format", "uuid");
        }
        if (raw == BigDecimal.class) {
            return standard("String").put("format", "decimal");
        }
        return standard(raw == LocalDate.class ? "Date" : INSTANTS.contains(raw) ? "DateTime" : "String");
    }

    /** Each constant is written, since a {@code @JsonValue} may turn it into anything. */
    private ObjectNode choiceOf(Class<?> type) {
        List<JsonNode> constants = Arrays.stream(type.getEnumConstants())
                .<JsonNode>map(mapper::valueToTree)
                .toList();
        List<String> choices = constants.stream()
                .map(constant -> constant.isString() ? constant.asString() : constant.toString())
                .sorted()
                .toList();
        return (constants.stream().allMatch(JsonNode::isString) ? standard("String") : anything())
                .set("choices", IrJson.tree(choices));
    }

    private ObjectNode itemsOf(WireShape container, @Nullable BeanProperty property) {
        JavaType content = container.written().getContentType();
        if (content == null) {
            return anything();
        }
        ObjectNode items = describe(content, container.content(), property);
        return content.isPrimitive() ? items.put("required", true) : items;
    }

    private static ObjectNode list(ObjectNode items) {
        ObjectNode list = IrJson.object().set("items", items);
        if (items.has("target")) {
            return list.put("kind", items.path("kind").asString().equals("has_one") ? "has_many" : "value_object_list")
                    .set("target", items.get("target"));
        }
        return list.put("kind", "list").put("type", "List").set("content_type", items.get("type"));
    }

    private ObjectNode polymorphic(JavaType base, TypeSerializer typeIds, @Nullable BeanProperty property) {
        SerializationConfig config = mapper.serializationConfig();
        ObjectNode field = AMONG_PROPERTIES.contains(typeIds.getTypeInclusion())
                ? dict().put("discriminator", typeIds.getPropertyName())
                : anything().put("discriminator", typeIds.getTypeInclusion().name());
        ObjectNode variants = field.putObject("variants");
        for (NamedType subtype : config.getSubtypeResolver()
                .collectAndResolveSubtypesByClass(config, property == null ? null : property.getMember(), base)) {
            Class<?> variant = subtype.getType();
            if (variant.isEnum()) {
                field.put(FREE_FORM, true);
            } else if (!Modifier.isAbstract(variant.getModifiers())
                    && Shape.of(variant).isComposite()) {
                reached.accept(variant);
                variants.put(
                        typeIds.getTypeIdResolver() == null
                                ? variant.getSimpleName()
                                : typeIds.getTypeIdResolver().idFromValueAndType(context, null, variant),
                        Names.of(variant));
            }
        }
        return field;
    }

    /** A generic class is one element, so what stands for its variables is described with the field. */
    private ObjectNode part(JavaType type) {
        Class<?> raw = type.getRawClass();
        reached.accept(raw);
        ObjectNode field = IrJson.object()
                .put("kind", raw.isAnnotationPresent(Entity.class) ? "has_one" : "value_object")
                .put("target", Names.of(raw));
        for (JavaType argument : type.getBindings().getTypeParameters()) {
            ObjectNode arguments = field.withObjectProperty("type_arguments");
            arguments.set(Integer.toString(arguments.size()), describe(argument, null, null));
        }
        return field;
    }

    private static ObjectNode standard(String type) {
        return IrJson.object().put("kind", "standard").put("type", type);
    }

    private static ObjectNode dict() {
        return IrJson.object().put("kind", "dict").put("type", "Dict");
    }

    private static ObjectNode anything() {
        return dict().put("format", "any");
    }
}
