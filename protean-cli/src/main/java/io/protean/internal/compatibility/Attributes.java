package io.protean.internal.compatibility;

import java.util.List;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Compares attributes that break nothing. A key that is not listed here is ignored, and one that is missing has its default. */
final class Attributes {
    static final List<String> OF_DOMAIN = List.of(
            "name",
            "normalized_name",
            "camel_case_name",
            "identity_strategy",
            "identity_type",
            "event_processing",
            "command_processing");

    static final List<String> OF_ELEMENTS = List.of(
            "description",
            "deprecated/since",
            "deprecated/removal",
            "part_of",
            "invariants",
            "apply_handlers",
            "indexes",
            "is_fact_event",
            "superseded_by",
            "options/auto_add_id_field",
            "options/fact_events",
            "options/limit",
            "options/provider",
            "options/schema_name",
            "options/cache",
            "options/order_by",
            "options/externally_populated",
            "subscription/name",
            "subscription/type",
            "subscription/profile",
            "subscription/config",
            "resilience",
            "sequential_by",
            "stream_category",
            "stream_categories",
            "source_stream",
            "aggregates",
            "timeouts",
            "broker",
            "stream",
            "streams",
            "types",
            "database",
            "schema_name");

    static final List<String> OF_FIELDS = List.of(
            "default",
            "description",
            "deprecated/since",
            "deprecated/removal",
            "free_form",
            "identifier",
            "unique",
            "auto_generated",
            "increment",
            "sanitize",
            "transitions",
            "via",
            "linked_attribute",
            "may_be_absent",
            "personal_data",
            "personal_data_subject");

    private static final List<String> OF_STEPS = List.of("methods", "start", "end");

    private Attributes() {}

    /** Returns a phrase for each difference. */
    static List<String> differences(List<String> paths, JsonNode before, JsonNode after) {
        return paths.stream()
                .flatMap(path -> difference(path.replace('/', '.'), before.at("/" + path), after.at("/" + path)))
                .toList();
    }

    static List<String> ofHandlers(JsonNode before, JsonNode after) {
        return Stream.of(before, after)
                .flatMap(handlers -> handlers.propertyNames().stream())
                .distinct()
                .sorted()
                .flatMap(
                        type -> before.path(type).isObject() && after.path(type).isObject()
                                ? differences(OF_STEPS, before.get(type), after.get(type)).stream()
                                        .map(step -> "for " + type + ", " + step)
                                : difference("the handling of " + type, before.path(type), after.path(type)))
                .toList();
    }

    static Stream<String> difference(String name, JsonNode before, JsonNode after) {
        boolean same = (isDefault(before) && isDefault(after) && !name.equals("default"))
                || before.equals(Attributes::compareValues, after);
        return same ? Stream.empty() : Stream.of(name + " went from " + spell(before) + " to " + spell(after));
    }

    private static int compareValues(JsonNode one, JsonNode other) {
        return one.isNumber() && other.isNumber()
                ? one.decimalValue().compareTo(other.decimalValue())
                : one.equals(other) ? 0 : 1;
    }

    private static boolean isDefault(JsonNode value) {
        return value.isMissingNode()
                || value.isNull()
                || (value.isBoolean() && !value.asBoolean())
                || (value.isContainer() && value.isEmpty());
    }

    private static String spell(JsonNode value) {
        return value.isMissingNode() || value.isNull() ? "none" : value.toString();
    }
}
