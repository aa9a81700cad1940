package io.protean.internal.schema;

import io.protean.internal.contract.Bound;
import io.protean.internal.contract.IrJson;
import java.util.List;
import java.util.Optional;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.regex.Pattern;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

/**
 * Turns fields into JSON Schema, using only what Draft 2020-12 and AsyncAPI's dialect agree on.
 *
 * @param reference returns the {@code $ref} for an entity or a value object, unless the IR lacks it
 */
record FieldSchemas(Function<String, Optional<String>> reference) {
    private static final String DECIMAL = "^-?[0-9]+(\\.[0-9]+)?([eE][+-]?[0-9]+)?$";

    /** What Java's patterns have and ECMAScript's lack, or read in another way. */
    private static final Pattern JAVA_ONLY =
            Pattern.compile("\\\\[^dDwWsSbBnrt1-9^$.*+?()\\[\\]{}|/\\\\]|\\(\\?[^:=!]|[*+?}]\\+|&&|\\[[^\\]]*\\[");

    ObjectNode objectWith(JsonNode fields) {
        ObjectNode schema = IrJson.object().put("type", "object");
        ObjectNode properties = schema.putObject("properties");
        for (String name : new TreeSet<>(fields.propertyNames())) {
            JsonNode field = fields.get(name);
            ObjectNode property = properties.putObject(name).setAll(nullableUnlessRequired(field));
            if (isRequired(field) && !field.path("may_be_absent").asBoolean(false)) {
                schema.withArrayProperty("required").add(name);
            }
            if (field.has("default") && !field.get("default").asString("").equals("<callable>")) {
                property.set("default", field.get("default"));
            }
            annotate(property, field);
        }
        return schema;
    }

    static ObjectNode annotate(ObjectNode schema, JsonNode described) {
        if (described.path("description").isString()) {
            schema.set("description", described.get("description"));
        }
        if (described.path("personal_data").asBoolean(false)) {
            schema.put("x-protean-personal-data", true);
        }
        if (described.path("personal_data_subject").isString()) {
            schema.set("x-protean-personal-data-subject", described.get("personal_data_subject"));
        }
        return described.hasNonNull("deprecated") ? schema.put("deprecated", true) : schema;
    }

    private ObjectNode nullableUnlessRequired(JsonNode field) {
        ObjectNode value = valueOf(field);
        if (isRequired(field) || value.isEmpty()) {
            return value;
        }
        ObjectNode either = IrJson.object();
        either.putArray("anyOf").add(value).addObject().put("type", "null");
        return either;
    }

    private ObjectNode valueOf(JsonNode field) {
        if (field.path("format").asString("").equals("any")
                || field.path("free_form").asBoolean(false)) {
            return IrJson.object();
        }
        return switch (field.path("kind").asString("")) {
            case "value_object", "has_one" -> referenceTo(field.path("target"));
            case "list", "value_object_list", "has_many" ->
                withLengths(IrJson.object().put("type", "array").set("items", itemsOf(field)), field, "Items");
            case "dict" -> dictionary(field);
            default -> plain(field);
        };
    }

    /** A Python service's IR has no items, and names only their type. */
    private ObjectNode itemsOf(JsonNode list) {
        if (list.hasNonNull("items")) {
            return nullableUnlessRequired(list.get("items"));
        }
        String content = list.path("content_type").asString("");
        return list.has("target")
                ? referenceTo(list.get("target"))
                : content.matches("String|Text|Identifier|Integer|Float|Boolean|Date|DateTime")
                        ? plain(IrJson.object().put("type", content))
                        : IrJson.object();
    }

    private ObjectNode dictionary(JsonNode field) {
        ObjectNode schema = withLengths(IrJson.object().put("type", "object"), field, "Properties");
        for (String id : new TreeSet<>(field.path("variants").propertyNames())) {
            ObjectNode variant = schema.withArrayProperty("anyOf").addObject();
            variant.putArray("allOf").add(referenceTo(field.get("variants").get(id)));
            if (field.path("discriminator").isString()) {
                variant.putObject("properties")
                        .putObject(field.get("discriminator").asString())
                        .put("const", id);
            }
        }
        return field.hasNonNull("items")
                ? schema.set("additionalProperties", nullableUnlessRequired(field.get("items")))
                : schema;
    }

    private static ObjectNode plain(JsonNode field) {
        ObjectNode schema = IrJson.object();
        return switch (field.path("type").asString("")) {
            case "Boolean" -> schema.put("type", "boolean");
            case "Integer" -> withRange(schema.put("type", "integer"), field);
            case "Float" -> withRange(schema.put("type", "number"), field);
            case "Date" -> schema.put("type", "string").put("format", "date");
            case "DateTime" -> schema.put("type", "string").put("format", "date-time");
            default -> field.path("increment").asBoolean(false) ? schema.put("type", "integer") : text(field);
        };
    }

    private static ObjectNode text(JsonNode field) {
        String format = field.path("format").asString("");
        if (format.equals("decimal")) {
            // It is written as text and also read as a number. The standard has no range for text.
            return withRange(
                    IrJson.object().put("pattern", DECIMAL).set("type", IrJson.tree(List.of("string", "number"))),
                    field);
        }
        ObjectNode schema = IrJson.object().put("type", "string");
        if (format.equals("uuid") || field.path("email").asBoolean(false)) {
            schema.put("format", format.equals("uuid") ? "uuid" : "email");
        }
        if (!field.path("choices").isEmpty()) {
            schema.set("enum", field.get("choices"));
        }
        field.path("patterns")
                .valueStream()
                .map(JsonNode::asString)
                .filter(pattern -> !JAVA_ONLY.matcher(pattern).find())
                .forEach(pattern -> (schema.has("pattern")
                                ? schema.withArrayProperty("allOf").addObject()
                                : schema)
                        .put("pattern", "^(?:" + pattern + ")$"));
        // A limit on bytes is none on the Base64 that they are written as.
        return field.path("java_type").asString("").matches("byte\\[]|java.nio.ByteBuffer")
                ? schema.put("contentEncoding", "base64")
                : withLengths(schema, field, "Length");
    }

    private static ObjectNode withLengths(ObjectNode schema, JsonNode field, String unit) {
        copy(field, Bound.MIN_LENGTH, schema, "min" + unit);
        return copy(field, Bound.MAX_LENGTH, schema, "max" + unit);
    }

    private static ObjectNode withRange(ObjectNode schema, JsonNode field) {
        copy(field, Bound.MIN_VALUE, schema, Bound.MIN_VALUE.isExclusiveIn(field) ? "exclusiveMinimum" : "minimum");
        return copy(
                field, Bound.MAX_VALUE, schema, Bound.MAX_VALUE.isExclusiveIn(field) ? "exclusiveMaximum" : "maximum");
    }

    private static ObjectNode copy(JsonNode field, Bound bound, ObjectNode schema, String keyword) {
        return field.hasNonNull(bound.key()) ? schema.set(keyword, field.get(bound.key())) : schema;
    }

    private ObjectNode referenceTo(JsonNode target) {
        return reference
                .apply(target.asString(""))
                .map(pointer -> IrJson.object().put("$ref", pointer))
                .orElseGet(() -> IrJson.object().put("type", "object"));
    }

    private static boolean isRequired(JsonNode field) {
        return field.path("required").asBoolean(false)
                || field.path("identifier").asBoolean(false);
    }
}
