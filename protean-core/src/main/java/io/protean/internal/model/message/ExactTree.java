package io.protean.internal.model.message;

import io.protean.exception.InvalidDataException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.SerializationFeature;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.util.RawValue;

/** Reads JSON into a tree that is written back with every number spelt as it was. A fraction is kept as raw text. */
public final class ExactTree {

    private ExactTree() {}

    public static JsonNode read(JsonMapper mapper, byte[] json) {
        try (JsonParser parser = mapper.createParser(json)) {
            JsonNode tree = parser.nextToken() == null ? null : read(parser);
            if (tree == null || parser.nextToken() != null) {
                throw new InvalidDataException("The message cannot be read: it is not one JSON value");
            }
            return tree;
        }
    }

    /** Writes one line. Text that PostgreSQL could not hold is escaped. */
    public static byte[] write(JsonMapper mapper, JsonNode tree) {
        return mapper.writer()
                .without(SerializationFeature.INDENT_OUTPUT, SerializationFeature.WRAP_ROOT_VALUE)
                .writeValueAsBytes(tree);
    }

    private static JsonNode read(JsonParser json) {
        JsonNodeFactory nodes = JsonNodeFactory.instance;
        return switch (json.currentToken()) {
            case START_OBJECT -> {
                ObjectNode object = nodes.objectNode();
                for (String key = json.nextName(); key != null; key = json.nextName()) {
                    json.nextToken();
                    object.set(key, read(json));
                }
                yield object;
            }
            case START_ARRAY -> {
                ArrayNode array = nodes.arrayNode();
                while (json.nextToken() != JsonToken.END_ARRAY) {
                    array.add(read(json));
                }
                yield array;
            }
            case VALUE_STRING -> nodes.stringNode(json.getString());
            case VALUE_NUMBER_INT -> nodes.numberNode(json.getBigIntegerValue());
            case VALUE_NUMBER_FLOAT -> nodes.rawValueNode(new RawValue(json.getString()));
            case VALUE_TRUE, VALUE_FALSE -> nodes.booleanNode(json.getBooleanValue());
            default -> nodes.nullNode();
        };
    }
}
