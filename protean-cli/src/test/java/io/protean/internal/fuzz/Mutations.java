package io.protean.internal.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.ObjectNode;
import tools.jackson.databind.util.RawValue;

/** Damages a JSON text, in its structure and then perhaps in its bytes. */
record Mutations(Random random) {

    private static final JsonMapper JSON = JsonMapper.shared();

    /** What has broken parsers before: other types, extreme numbers, odd text and deep nesting. */
    private static final List<String> VALUES = List.of(
            "null",
            "true",
            "0",
            "-1",
            "1.5",
            "-0.0",
            "2147483648",
            "9223372036854775808",
            "1e999999999",
            "1e-999999999",
            "9".repeat(900),
            "\"\"",
            "\" \"",
            "\"\\u0000\"",
            "\"\\ud800\"",
            "\"-\"",
            "\"::\"",
            "\"a/b~c\"",
            "\"../..\"",
            "\"(\"",
            "\"1e999999999\"",
            "\"9999999999999999999.1\"",
            "\"2026-02-30T25:00:00.000000+00:00\"",
            "\"+1000000000-01-01T00:00:00Z\"",
            "\"" + "x".repeat(70_000) + "\"",
            "[]",
            "{}",
            "[null]",
            "[[1]]",
            "[{}]",
            "{\"\":null}",
            "{\"a\":1,\"a\":2}",
            "[".repeat(450) + "]".repeat(450),
            "{\"items\":".repeat(450) + "{}" + "}".repeat(450),
            "[".repeat(100_000));

    byte[] of(String sample) {
        JsonNode tree = JSON.readTree(sample);
        List<JsonNode> all = nodesIn(tree).toList();
        List<JsonNode> containers = all.stream()
                .filter(node -> node.isContainer() && !node.isEmpty())
                .toList();
        for (int changes = 1 + random.nextInt(3); changes > 0; changes--) {
            // Another part of the same text makes references that dangle or lead in a circle.
            String value = random.nextInt(3) == 0 ? any(all).toString() : any(VALUES);
            change(any(containers), JSON.getNodeFactory().rawValueNode(new RawValue(value)));
        }
        byte[] bytes = JSON.writeValueAsBytes(tree);
        return random.nextInt(4) == 0 ? damage(bytes) : bytes;
    }

    String text() {
        String value = any(VALUES);
        return value.startsWith("\"") ? JSON.readTree(value).stringValue() : value;
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void change(JsonNode container, JsonNode value) {
        if (container instanceof ArrayNode array) {
            array.set(random.nextInt(array.size()), value);
        } else if (container instanceof ObjectNode object && !object.isEmpty()) {
            String key = any(List.copyOf(object.propertyNames()));
            switch (random.nextInt(6)) {
                case 0 -> object.remove(key);
                case 1 -> object.set(any(List.of("", "-", "a.b", "a/b", "\0", "data", key + key)), object.remove(key));
                default -> object.set(key, value);
            }
        }
    }

    private byte[] damage(byte[] bytes) {
        int at = random.nextInt(bytes.length);
        return switch (random.nextInt(4)) {
            case 0 -> Arrays.copyOf(bytes, at);
            case 1 -> Arrays.copyOfRange(bytes, at, bytes.length);
            case 2 ->
                new String(bytes, UTF_8).getBytes(any(List.of(StandardCharsets.UTF_16, StandardCharsets.UTF_16LE)));
            default -> {
                bytes[at] = (byte) random.nextInt(256);
                yield bytes;
            }
        };
    }

    private static Stream<JsonNode> nodesIn(JsonNode tree) {
        return Stream.concat(Stream.of(tree), tree.valueStream().flatMap(Mutations::nodesIn));
    }
}
