package io.protean.internal.erasure.marks;

import static java.util.Objects.requireNonNull;

import io.protean.internal.support.structure.FactContent;
import io.protean.internal.support.structure.Shape;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.json.JsonMapper;

/**
 * The layout of an aggregate's facts, which {@link FactContent} writes field by field. A fact has the whole state, whichever
 * components its record declares, so a field also counts as marked if a component of that name is in one of the aggregate's events.
 */
final class FactLayouts {

    private final JsonMapper mapper;
    private final LayoutReader plain;
    private final Map<JavaType, Layout.Members> objects = new HashMap<>();

    FactLayouts(JsonMapper mapper, LayoutReader plain) {
        this.mapper = mapper;
        this.plain = plain;
    }

    /** The second parameter has the subject of each marked component of its events, by the component's name. */
    Layout of(Class<?> aggregate, Map<String, String> markedInEvents) {
        Layout.Members own = object(mapper.constructType(aggregate));
        Layout.Members fact = new Layout.Members(null);
        for (Layout.Member field : own.list) {
            String subject = markedInEvents.get(field.name());
            boolean inherits = subject != null
                    && !(field.layout() instanceof Layout.Marked)
                    && (subject.isEmpty()
                            || own.named(subject.split("\\.", 2)[0]).isPresent());
            fact.list.add(
                    inherits
                            ? new Layout.Member(
                                    field.name(),
                                    field.keys(),
                                    new Layout.Marked(
                                            LayoutReader.nameOf(aggregate, field.name()),
                                            requireNonNull(subject),
                                            field.layout(),
                                            null),
                                    false)
                            : field);
        }
        return fact;
    }

    private Layout of(JavaType type) {
        if (type.isReferenceType()) {
            return of(type.getContentType());
        }
        if (type.isContainerType() && !type.getContentType().isPrimitive()) {
            return new Layout.Elements(of(type.getContentType()), type.isMapLikeType());
        }
        if (!Shape.of(type.getRawClass()).isComposite()) {
            return plain.of(type);
        }
        List<Layout> cases = Shape.classesIn(type.getRawClass()).stream()
                .filter(each -> !Modifier.isAbstract(each.getModifiers())
                        || !Shape.of(each).parts().isEmpty())
                .map(each -> type.hasRawClass(each) ? type : mapper.constructType(each))
                .map(each -> FactContent.isPlainValue(each.getRawClass()) ? plain.of(each) : object(each))
                .toList();
        return cases.size() == 1 ? cases.get(0) : Layout.Variants.withNoId(cases);
    }

    private Layout.Members object(JavaType type) {
        Layout.Members known = objects.get(type);
        if (known != null) {
            return known;
        }
        Layout.Members object = new Layout.Members(null);
        objects.put(type, object);
        FactContent.fieldsOf(type.getRawClass()).forEach((key, part) -> {
            Field field = part.field();
            JavaType declared = mapper.getTypeFactory()
                    .resolveMemberType(
                            field.getGenericType(),
                            type.findSuperType(field.getDeclaringClass()).getBindings());
            String name = LayoutReader.nameOf(type.getRawClass(), part.name());
            object.list.add(new Layout.Member(
                    part.name(),
                    List.of(key),
                    LayoutReader.marked(LayoutReader.markOn(field), name, of(declared), null),
                    false));
        });
        return object;
    }
}
