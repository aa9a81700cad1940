package io.protean.internal.schema;

import io.protean.internal.contract.IrJson;
import java.util.Map;
import java.util.TreeSet;
import tools.jackson.databind.node.ObjectNode;

/** The small pieces that an AsyncAPI document is made of. */
final class Nodes {
    private Nodes() {}

    static ObjectNode objectWith(Map<String, ObjectNode> required) {
        return IrJson.object()
                .put("type", "object")
                .set("properties", IrJson.tree(required))
                .set("required", IrJson.tree(new TreeSet<>(required.keySet())));
    }

    static ObjectNode text() {
        return IrJson.object().put("type", "string");
    }

    static ObjectNode constant(String value) {
        return text().put("const", value);
    }

    static ObjectNode reference(String path) {
        return IrJson.object().put("$ref", "#/" + path);
    }
}
