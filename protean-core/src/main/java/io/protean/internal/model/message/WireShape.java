package io.protean.internal.model.message;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonFormat;
import io.protean.internal.support.structure.Shape;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.BeanProperty;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.SerializationContext;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.jsonFormatVisitors.*;
import tools.jackson.databind.jsonFormatVisitors.JsonArrayFormatVisitor;
import tools.jackson.databind.jsonFormatVisitors.JsonBooleanFormatVisitor;
import tools.jackson.databind.jsonFormatVisitors.JsonFormatVisitable;
import tools.jackson.databind.jsonFormatVisitors.JsonFormatVisitorWrapper;
import tools.jackson.databind.jsonFormatVisitors.JsonIntegerFormatVisitor;
import tools.jackson.databind.jsonFormatVisitors.JsonMapFormatVisitor;
import tools.jackson.databind.jsonFormatVisitors.JsonNumberFormatVisitor;
import tools.jackson.databind.jsonFormatVisitors.JsonObjectFormatVisitor;
import tools.jackson.databind.jsonFormatVisitors.JsonStringFormatVisitor;

/** What one of Jackson's serializers says that it writes. Asking it takes in every annotation and every module. */
public final class WireShape extends JsonFormatVisitorWrapper.Base {
    public enum Kind {
        ANY,
        TEXT,
        INTEGER,
        NUMBER,
        BOOLEAN,
        LIST,
        MAP,
        OBJECT
    }

    private final List<BeanProperty> properties = new ArrayList<>();
    private Kind kind = Kind.ANY;
    private JavaType written;
    private @Nullable JsonFormatVisitable content;

    private WireShape(SerializationContext context, JavaType declared) {
        super(context);
        this.written = declared;
    }

    public static WireShape of(SerializationContext context, JavaType declared, JsonFormatVisitable serializer) {
        WireShape shape = new WireShape(context, declared);
        serializer.acceptJsonFormatVisitor(shape, declared);
        return shape;
    }

    public Kind kind() {
        // Their serializers claim a list, and write text.
        return written.hasRawClass(byte[].class)
                        || written.hasRawClass(char[].class)
                        || written.isTypeOrSubTypeOf(ByteBuffer.class)
                ? Kind.TEXT
                : kind;
    }

    /** The type that reaches the wire, which differs from the declared one for a wrapper. */
    public JavaType written() {
        return written;
    }

    public List<BeanProperty> properties() {
        return properties;
    }

    /** The serializer of a list's or a map's values, if it was named. */
    public @Nullable JsonFormatVisitable content() {
        return content;
    }

    @Override
    public JsonObjectFormatVisitor expectObjectFormat(JavaType type) {
        found(Kind.OBJECT, type);
        return new JsonObjectFormatVisitor.Base(getContext()) {
            @Override
            public void property(BeanProperty property) {
                properties.add(property);
            }

            @Override
            public void optionalProperty(BeanProperty property) {
                properties.add(property);
            }
        };
    }

    @Override
    public JsonArrayFormatVisitor expectArrayFormat(JavaType type) {
        found(Kind.LIST, type);
        return new JsonArrayFormatVisitor.Base(getContext()) {
            @Override
            public void itemsFormat(JsonFormatVisitable serializer, JavaType elementType) {
                content = serializer;
            }
        };
    }

    @Override
    public JsonMapFormatVisitor expectMapFormat(JavaType type) {
        found(Kind.MAP, type);
        return new JsonMapFormatVisitor.Base(getContext()) {
            @Override
            public void valueFormat(JsonFormatVisitable serializer, JavaType valueType) {
                content = serializer;
            }
        };
    }

    @Override
    public JsonStringFormatVisitor expectStringFormat(JavaType type) {
        found(Kind.TEXT, type);
        return new JsonStringFormatVisitor.Base();
    }

    @Override
    public JsonIntegerFormatVisitor expectIntegerFormat(JavaType type) {
        found(Kind.INTEGER, type);
        return new JsonIntegerFormatVisitor.Base();
    }

    @Override
    public JsonNumberFormatVisitor expectNumberFormat(JavaType type) {
        found(Kind.NUMBER, type);
        return new JsonNumberFormatVisitor.Base();
    }

    @Override
    public JsonBooleanFormatVisitor expectBooleanFormat(JavaType type) {
        found(Kind.BOOLEAN, type);
        return new JsonBooleanFormatVisitor.Base();
    }

    private void found(Kind found, @Nullable JavaType type) {
        kind = found;
        written = requireNonNullElse(type, written);
    }

    /** Returns the context in which a mapper finds its serializers. */
    public static SerializationContext contextOf(JsonMapper mapper) {
        JsonFormatVisitorWrapper visitor = new JsonFormatVisitorWrapper.Base();
        mapper.acceptJsonFormatVisitor(String.class, visitor);
        return visitor.getContext();
    }

    /** An object's serializer says that it writes properties even when it writes their values as an array. */
    public boolean isWrittenAsArray(@Nullable BeanProperty holder) {
        return Stream.of(
                        written.getRawClass().getAnnotation(JsonFormat.class),
                        holder == null ? null : holder.getAnnotation(JsonFormat.class))
                .anyMatch(format -> format != null && format.shape() == JsonFormat.Shape.ARRAY);
    }

    /** Finds the field behind a property. */
    public static Optional<Shape.Part> partBehind(BeanProperty property, Class<?> owner) {
        // Kotlin adds a hash to the getter of a value class.
        String name = property.getMember().getName().replaceFirst("-.*", "");
        String unprefixed = name.replaceFirst("^(get|is)", "");
        return Shape.of(owner).parts().stream()
                .filter(part -> part.name().equals(name)
                        || (!owner.isRecord() && part.name().equalsIgnoreCase(unprefixed)))
                .findFirst();
    }
}
