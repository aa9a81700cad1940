package io.protean.internal.erasure.marks;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.protean.internal.model.RelaxedNames;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JavaType;
import tools.jackson.databind.JsonNode;

/** Where the parts of a Java type are in its JSON, and which of them are personal data. A type that holds itself makes a cycle. */
sealed interface Layout {

    /**
     * Something with no parts.
     *
     * @param erased null for "text becomes the mask, and anything else null"
     * @param sample a value that a constructor is likely to accept; null for text
     * @param hides a class with marks whose own serializer leaves no way to find them
     */
    record Value(
            @Nullable JsonNode erased,
            @Nullable JsonNode sample,
            @Nullable Class<?> hides) implements Layout {}

    /** The elements of a collection, or the values of a map. */
    record Elements(Layout content, boolean isMap) implements Layout {}

    /**
     * Personal data.
     *
     * @param name its class and its component, for messages
     * @param subject empty for the default
     * @param ownType its type, if its JSON can be read as that without its holder
     */
    record Marked(
            String name,
            String subject,
            Layout content,
            @Nullable JavaType ownType) implements Layout {}

    /**
     * One of several types. Where the JSON does not say which, all their members count.
     *
     * @param idKey the key of the type id among the members, if it is there
     */
    record Variants(JsonTypeInfo.As inclusion, String idKey, Map<String, Layout> byId) implements Layout {

        static Variants withNoId(List<Layout> layouts) {
            Map<String, Layout> numbered = new LinkedHashMap<>();
            layouts.forEach(layout -> numbered.put("#" + numbered.size(), layout));
            return new Variants(JsonTypeInfo.As.NOTHING, "", numbered);
        }

        Members merged() {
            Members all = new Members(null);
            for (Layout variant : byId.values()) {
                if (variant instanceof Members object) {
                    all.list.addAll(object.list);
                } else if (variant instanceof Variants nested) {
                    all.list.addAll(nested.merged().list);
                }
            }
            return all;
        }
    }

    /**
     * One member of an object.
     *
     * @param name in Java
     * @param keys in JSON: today's, and then any earlier ones
     */
    record Member(String name, List<String> keys, Layout layout, boolean sensitive) {}

    /** An object. It is no record, since comparing a cycle would not end. */
    final class Members implements Layout {

        /** Null if the JSON is not read back as one class. */
        final @Nullable JavaType type;

        final List<Member> list = new ArrayList<>();

        Members(@Nullable JavaType type) {
            this.type = type;
        }

        /** Other services spell names in their own way, and so may an earlier naming strategy. */
        List<Member> under(String key) {
            List<Member> exact =
                    list.stream().filter(member -> member.keys().contains(key)).toList();
            return exact.isEmpty()
                    ? list.stream()
                            .filter(member -> member.keys().stream().anyMatch(own -> RelaxedNames.same(own, key)))
                            .toList()
                    : exact;
        }

        Optional<Member> named(String name) {
            return list.stream().filter(member -> member.name().equals(name)).findFirst();
        }
    }
}
