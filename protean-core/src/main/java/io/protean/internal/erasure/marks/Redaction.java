package io.protean.internal.erasure.marks;

import static java.util.Objects.requireNonNullElseGet;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.protean.Erasure;
import io.protean.internal.model.StoredType;
import io.protean.internal.support.logging.Redactor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** Replaces the marked values of some subjects in one JSON document. It builds a copy, since a subject's id may itself be marked. */
final class Redaction {

    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    private final Predicate<String> isSubject;
    private final BooleanSupplier isOfDefaultSubject;
    private final boolean keepsUnknownKeys;

    /** The objects around a value, innermost first. */
    private record Scope(
            Layout.Members layout, JsonNode json, @Nullable Scope outer) {}

    /** Each of the first two is asked only when a mark needs the answer. */
    Redaction(Predicate<String> isSubject, BooleanSupplier isOfDefaultSubject, boolean keepsUnknownKeys) {
        this.keepsUnknownKeys = keepsUnknownKeys;
        this.isSubject = isSubject;
        this.isOfDefaultSubject = isOfDefaultSubject;
    }

    JsonNode apply(Layout layout, JsonNode json) {
        return visit(layout, json, null, true);
    }

    /** Within a marked value, the default subject is that value's own. */
    private JsonNode visit(Layout layout, JsonNode json, @Nullable Scope scope, boolean defaultCounts) {
        if (layout instanceof Layout.Marked mark) {
            boolean matches = mark.subject().isEmpty()
                    ? defaultCounts && isOfDefaultSubject.getAsBoolean()
                    : idsIn(scope, mark.subject()).stream().anyMatch(isSubject);
            return matches ? erased(mark.content(), json) : visit(mark.content(), json, scope, false);
        }
        if (layout instanceof Layout.Variants variants) {
            return inVariant(variants, json, (variant, content) -> visit(variant, content, scope, defaultCounts));
        }
        if (layout instanceof Layout.Elements elements) {
            if (elements.isMap() && json.isObject()) {
                return withValues(json, (key, value) -> visit(elements.content(), value, scope, defaultCounts));
            }
            // A mapper may write a list of one as its element.
            return json.isArray()
                    ? NODES.arrayNode()
                            .addAll(json.valueStream()
                                    .map(element -> visit(elements.content(), element, scope, defaultCounts))
                                    .toList())
                    : visit(elements.content(), json, scope, defaultCounts);
        }
        if (layout instanceof Layout.Members object && json.isObject()) {
            Scope inner = new Scope(object, json, scope);
            ObjectNode visited = withValues(json, (key, value) -> {
                JsonNode result = value;
                for (Layout.Member member : object.under(key)) {
                    result = visit(member.layout(), result, inner, defaultCounts);
                }
                return result;
            });
            return keepsUnknownKeys
                    ? visited
                    : visited.retain(json.propertyNames().stream()
                            .filter(key -> !object.under(key).isEmpty())
                            .toList());
        }
        return json;
    }

    /** What a value becomes. That is a fixed point, so a second erasure finds nothing to do. */
    static JsonNode erased(Layout layout, JsonNode json) {
        if (json.isNull() || (json.isString() && json.stringValue().equals(Redactor.MASK))) {
            return json;
        }
        if (layout instanceof Layout.Marked mark) {
            return erased(mark.content(), json);
        }
        if (layout instanceof Layout.Variants variants) {
            return inVariant(variants, json, Redaction::erased);
        }
        if (layout instanceof Layout.Elements elements) {
            return elements.isMap() ? NODES.objectNode() : NODES.arrayNode();
        }
        if (layout instanceof Layout.Members object && json.isObject()) {
            // A member that the class no longer has was the person's too.
            ObjectNode erased = NODES.objectNode();
            json.properties()
                    .forEach(entry -> object.under(entry.getKey()).stream()
                            .findFirst()
                            .ifPresent(
                                    member -> erased.set(entry.getKey(), erased(member.layout(), entry.getValue()))));
            return erased;
        }
        if (layout instanceof Layout.Value value && value.erased() != null) {
            return value.erased();
        }
        return json.isString() ? NODES.stringNode(Erasure.ERASED) : NODES.nullNode();
    }

    /** The ids that an object has in some of its members. */
    static List<String> idsIn(Layout.Members object, JsonNode json, Predicate<Layout.Member> wanted) {
        List<String> ids = new ArrayList<>();
        json.properties().forEach(entry -> {
            if (object.under(entry.getKey()).stream().anyMatch(wanted)) {
                ids.addAll(idsOf(entry.getValue()));
            }
        });
        return ids;
    }

    private static List<String> idsIn(@Nullable Scope innermost, String path) {
        List<String> names = List.of(path.split("\\.", -1));
        for (Scope scope = innermost; scope != null; scope = scope.outer()) {
            if (scope.layout().named(names.get(0)).isPresent()) {
                return idsAt(scope.layout(), scope.json(), names);
            }
        }
        return List.of();
    }

    private static List<String> idsAt(Layout layout, JsonNode json, List<String> path) {
        Layout.Members object = membersOf(layout);
        if (path.isEmpty() || object == null) {
            return path.isEmpty() ? idsOf(json) : List.of();
        }
        return json.properties().stream()
                .flatMap(entry -> object.under(entry.getKey()).stream()
                        .filter(member -> member.name().equals(path.get(0)))
                        .flatMap(member ->
                                idsAt(member.layout(), entry.getValue(), path.subList(1, path.size())).stream()))
                .toList();
    }

    /** Null if it is no object. */
    static Layout.@Nullable Members membersOf(Layout layout) {
        if (layout instanceof Layout.Marked mark) {
            return membersOf(mark.content());
        }
        return layout instanceof Layout.Members object
                ? object
                : layout instanceof Layout.Variants variants ? variants.merged() : null;
    }

    /** An object is one id with parts, and an array names several people. */
    private static List<String> idsOf(JsonNode json) {
        List<String> inside =
                json.valueStream().flatMap(part -> idsOf(part).stream()).toList();
        if (json.isContainer()) {
            return json.isArray() || inside.isEmpty() ? inside : List.of(StoredType.joinParts(inside));
        }
        return json.isString() || json.isIntegralNumber() ? List.of(json.asString()) : List.of();
    }

    private static JsonNode inVariant(
            Layout.Variants variants, JsonNode json, BiFunction<Layout, JsonNode, JsonNode> change) {
        Function<String, Layout> byId =
                id -> requireNonNullElseGet(variants.byId().get(id), variants::merged);
        if (variants.inclusion() == JsonTypeInfo.As.WRAPPER_OBJECT && json.isObject()) {
            return withValues(json, (id, content) -> change.apply(byId.apply(id), content));
        }
        // Whatever the inclusion, a type that is written as no object comes in such a pair.
        if (json.isArray() && json.size() == 2 && json.get(0).isString()) {
            return NODES.arrayNode()
                    .add(json.get(0))
                    .add(change.apply(byId.apply(json.get(0).stringValue()), json.get(1)));
        }
        JsonNode id = json.path(variants.idKey());
        JsonNode changed = change.apply(byId.apply(id.isString() ? id.stringValue() : ""), json);
        return id.isString() && changed instanceof ObjectNode object
                ? NODES.objectNode().set(variants.idKey(), id).setAll(object).set(variants.idKey(), id)
                : changed;
    }

    private static ObjectNode withValues(JsonNode object, BiFunction<String, JsonNode, JsonNode> change) {
        ObjectNode copy = NODES.objectNode();
        object.properties().forEach(entry -> copy.set(entry.getKey(), change.apply(entry.getKey(), entry.getValue())));
        return copy;
    }
}
