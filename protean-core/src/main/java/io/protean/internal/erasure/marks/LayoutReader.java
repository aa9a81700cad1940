package io.protean.internal.erasure.marks;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.protean.annotation.PersonalData;
import io.protean.internal.model.message.ExactTree;
import io.protean.internal.model.message.WireShape;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.structure.Shape;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.net.URI;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JacksonSerializable;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.SerializationConfig;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.ValueSerializer;
import tools.jackson.databind.annotation.JsonDeserialize;
import tools.jackson.databind.annotation.JsonSerialize;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsonFormatVisitors.JsonFormatVisitable;
import tools.jackson.databind.jsontype.NamedType;
import tools.jackson.databind.jsontype.TypeSerializer;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.ser.BeanPropertyWriter;

/** Works out layouts by asking Jackson's serializers, which takes in every annotation and every module. */
final class LayoutReader {

    private static final JsonNode NULL = JsonNodeFactory.instance.nullNode();
    private static final JsonNode ONE = JsonNodeFactory.instance.numberNode(1);

    private final JsonMapper mapper;
    private final SerializationContext context;
    private final Map<JavaType, Layout.Members> objects = new HashMap<>();
    private final Set<JavaType> inProgress = new HashSet<>();

    LayoutReader(JsonMapper mapper) {
        this.mapper = mapper;
        this.context = WireShape.contextOf(mapper);
    }

    /** Whether a type's classes have a mark, or leave room for a subtype or a type argument that only Jackson knows. It builds no serializer. */
    static boolean mayHoldMarks(Type type) {
        return reachableFrom(type)
                .anyMatch(holder -> hasMark(holder)
                        || (Modifier.isAbstract(holder.getModifiers()) && !holder.isSealed())
                        || hasGenericAncestor(holder));
    }

    private static boolean hasGenericAncestor(Class<?> type) {
        return Stream.<Class<?>>iterate(type, Objects::nonNull, Class::getSuperclass)
                .anyMatch(each -> each.getGenericSuperclass() instanceof ParameterizedType);
    }

    static boolean holdsMarks(Type type) {
        return reachableFrom(type).anyMatch(LayoutReader::hasMark);
    }

    static boolean hasMark(Class<?> type) {
        return Shape.of(type).parts().stream().anyMatch(part -> part.field().isAnnotationPresent(PersonalData.class))
                || !Reflection.annotatedMethods(type, PersonalData.class).isEmpty();
    }

    /** A field's mark may be on its getter. */
    static @Nullable PersonalData markOn(Field field) {
        return Stream.<AnnotatedElement>concat(
                        Stream.of(field),
                        Stream.of(field.getDeclaringClass().getDeclaredMethods())
                                .filter(method -> Shape.isGetterOf(field, method)))
                .map(element -> element.getAnnotation(PersonalData.class))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    static Layout marked(@Nullable PersonalData mark, String name, Layout content, @Nullable JavaType ownType) {
        return mark == null ? content : new Layout.Marked(name, mark.subject(), content, ownType);
    }

    Layout of(JavaType type) {
        return of(type, null, null);
    }

    private Layout of(JavaType type, @Nullable JsonFormatVisitable serializer, @Nullable BeanProperty property) {
        if (type.isReferenceType() && serializer == null) {
            return of(type.getContentType(), null, property);
        }
        TypeSerializer typeIds = property == null || type.isContainerType()
                ? context.findTypeSerializer(type)
                : context.findPropertyTypeSerializer(type, property.getMember());
        return typeIds == null ? withoutTypeId(type, serializer, property) : variants(type, typeIds, property);
    }

    private Layout withoutTypeId(JavaType type, @Nullable JsonFormatVisitable given, @Nullable BeanProperty property) {
        JsonFormatVisitable serializer = given != null ? given : context.findContentValueSerializer(type, property);
        WireShape shape = WireShape.of(context, type, serializer);
        JavaType written = shape.written();
        boolean isContainer = shape.kind() == WireShape.Kind.LIST || shape.kind() == WireShape.Kind.MAP;
        Layout layout;
        if (isContainer && written.isContainerType() && !hasMarkedKeys(written) && inProgress.add(type)) {
            layout = new Layout.Elements(
                    of(written.getContentType(), shape.content(), property), shape.kind() == WireShape.Kind.MAP);
            inProgress.remove(type);
        } else if (shape.kind() == WireShape.Kind.OBJECT
                && !shape.properties().isEmpty()
                && !shape.isWrittenAsArray(property)) {
            layout = object(written, shape.properties());
        } else {
            layout = value(type, shape, serializer);
        }
        return withMarkOfWrapper(type, written, layout);
    }

    /** A wrapper is written as its one value, so a mark on that value stands for the whole. */
    private static Layout withMarkOfWrapper(JavaType type, JavaType written, Layout layout) {
        List<Shape.Part> parts = Shape.of(type.getRawClass()).parts();
        boolean isWrapper =
                parts.size() == 1 && (layout instanceof Layout.Value || !written.hasRawClass(type.getRawClass()));
        return isWrapper
                ? marked(
                        markOn(parts.get(0).field()),
                        nameOf(type.getRawClass(), parts.get(0).name()),
                        layout,
                        type)
                : layout;
    }

    private Layout object(JavaType type, List<BeanProperty> properties) {
        Layout.Members known = objects.get(type);
        if (known != null) {
            return known;
        }
        Layout.Members object = new Layout.Members(type);
        objects.put(type, object);
        // A list of itself is no longer a cycle without an object in it.
        List<JavaType> around = List.copyOf(inProgress);
        inProgress.clear();
        properties.forEach(property -> object.list.add(member(type.getRawClass(), property)));
        inProgress.addAll(around);
        return object;
    }

    private Layout.Member member(Class<?> holder, BeanProperty property) {
        // The members of an unwrapped value are among its holder's.
        Class<?> declaring = property.getMember().getDeclaringClass();
        Class<?> owner = declaring.isAssignableFrom(holder) ? holder : declaring;
        Optional<Shape.Part> part = WireShape.partBehind(property, owner);
        String name = part.map(Shape.Part::name).orElse(property.getName());
        PersonalData mark =
                part.map(found -> markOn(found.field())).orElseGet(() -> property.getAnnotation(PersonalData.class));
        JsonAlias aliases = property.getAnnotation(JsonAlias.class);
        boolean ownFormat = Stream.of(JsonSerialize.class, JsonDeserialize.class, JsonTypeInfo.class, JsonFormat.class)
                .anyMatch(annotation -> property.getAnnotation(annotation) != null);
        JsonFormatVisitable serializer =
                ownFormat && property instanceof BeanPropertyWriter writer ? writer.getSerializer() : null;
        return new Layout.Member(
                name,
                Stream.concat(
                                Stream.of(property.getName()),
                                aliases == null ? Stream.empty() : Stream.of(aliases.value()))
                        .toList(),
                marked(
                        mark,
                        nameOf(owner, name),
                        of(property.getType(), serializer, property),
                        ownFormat ? null : property.getType()),
                part.map(Shape.Part::sensitive).orElse(false));
    }

    private Layout variants(JavaType base, TypeSerializer typeIds, @Nullable BeanProperty property) {
        SerializationConfig config = mapper.serializationConfig();
        Map<String, Layout> byId = new LinkedHashMap<>();
        for (NamedType subtype : config.getSubtypeResolver()
                .collectAndResolveSubtypesByClass(config, property == null ? null : property.getMember(), base)) {
            Class<?> variant = subtype.getType();
            if (!Modifier.isAbstract(variant.getModifiers())
                    && base.isTypeOrSuperTypeOf(variant)
                    && variant != Object.class) {
                byId.put(
                        typeIds.getTypeIdResolver() == null
                                ? variant.getName()
                                : typeIds.getTypeIdResolver().idFromValueAndType(context, null, variant),
                        withoutTypeId(mapper.getTypeFactory().constructSpecializedType(base, variant), null, null));
            }
        }
        return new Layout.Variants(
                requireNonNullElse(typeIds.getTypeInclusion(), JsonTypeInfo.As.NOTHING),
                requireNonNullElse(typeIds.getPropertyName(), ""),
                byId);
    }

    private Layout value(JavaType type, WireShape shape, JsonFormatVisitable serializer) {
        Class<?> raw = type.getRawClass();
        if (!Shape.of(raw).isComposite()) {
            JsonNode erased =
                    ErasedValues.of(raw).map(value -> write(value, serializer)).orElse(NULL);
            return raw == Object.class || JsonNode.class.isAssignableFrom(raw)
                    ? new Layout.Value(null, null, null)
                    : new Layout.Value(erased, sampleOf(raw, erased, serializer), markedClassIn(type));
        }
        JavaType written = shape.written();
        if (!Shape.of(written.getRawClass()).isComposite() && of(written) instanceof Layout.Value inner) {
            return new Layout.Value(inner.erased(), inner.sample(), markedClassIn(type));
        }
        return new Layout.Value(null, shape.kind() == WireShape.Kind.TEXT ? null : NULL, markedClassIn(type));
    }

    private @Nullable JsonNode sampleOf(Class<?> type, JsonNode erased, JsonFormatVisitable serializer) {
        if (type.isEnum() && type.getEnumConstants().length > 0) {
            return write(type.getEnumConstants()[0], serializer);
        }
        if (erased.isNumber() || type == BigDecimal.class) {
            return ONE;
        }
        return CharSequence.class.isAssignableFrom(type) || type == URI.class ? null : erased;
    }

    /** It goes through the component's own serializer, which may have a pattern for dates. */
    @SuppressWarnings("unchecked") // The serializer is that of the value's class.
    private JsonNode write(Object value, JsonFormatVisitable serializer) {
        try {
            return ExactTree.read(
                    mapper,
                    mapper.writeValueAsBytes(
                            serializer instanceof ValueSerializer<?> own
                                    ? new Through(value, (ValueSerializer<Object>) own)
                                    : value));
        } catch (JacksonException refused) {
            // The application's serializer cannot write that value. Null needs none.
            return NULL;
        }
    }

    private static final class Through extends JacksonSerializable.Base {
        private final Object value;
        private final ValueSerializer<Object> serializer;

        Through(Object value, ValueSerializer<Object> serializer) {
            this.value = value;
            this.serializer = serializer;
        }

        @Override
        public void serialize(JsonGenerator json, SerializationContext context) {
            serializer.serialize(value, json, context);
        }

        @Override
        public void serializeWithType(JsonGenerator json, SerializationContext context, TypeSerializer typeIds) {
            serialize(json, context);
        }
    }

    static String nameOf(Class<?> holder, String component) {
        return holder.getSimpleName() + "." + component;
    }

    private static boolean hasMarkedKeys(JavaType container) {
        return container.getKeyType() != null && markedClassIn(container.getKeyType()) != null;
    }

    private static @Nullable Class<?> markedClassIn(JavaType type) {
        return Stream.concat(
                        reachableFrom(type.getRawClass()).filter(LayoutReader::hasMark),
                        Stream.of(type.getKeyType(), type.getContentType())
                                .filter(Objects::nonNull)
                                .map(JavaType::getRawClass)
                                .flatMap(LayoutReader::reachableFrom)
                                .filter(LayoutReader::hasMark))
                .findFirst()
                .orElse(null);
    }

    private static Stream<Class<?>> reachableFrom(Type type) {
        return Shape.classesIn(type).stream()
                .filter(root -> Shape.of(root).isComposite())
                .flatMap(root -> Shape.reachableFrom(root).stream());
    }
}
