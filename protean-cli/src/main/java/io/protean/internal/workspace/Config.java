package io.protean.internal.workspace;

import io.protean.internal.model.NearestName;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.dataformat.toml.TomlMapper;

/**
 * A project's {@code config.toml}.
 *
 * @param accepted the diagnostics that do not fail {@code check}, as {@code CODE} or {@code CODE:element}
 */
public record Config(
        Strictness strictness,
        Set<String> excluded,
        int minVersionsBeforeRemoval,
        boolean checksStaleness,
        Set<String> accepted) {
    public enum Strictness {
        STRICT,
        WARN,
        OFF
    }

    private static final String STRICTNESS = "compatibility.strictness";
    private static final String EXCLUDE = "compatibility.exclude";
    private static final String MIN_VERSIONS = "compatibility.deprecation.min_versions_before_removal";
    private static final String STALENESS = "staleness.enabled";
    private static final String ACCEPT = "check.accept";
    private static final List<String> KEYS = List.of(STRICTNESS, EXCLUDE, MIN_VERSIONS, STALENESS, ACCEPT);

    static Config parse(SavedText file) {
        Values values;
        try {
            values = new Values(file, new TomlMapper().readTree(file.text()));
        } catch (JacksonException broken) {
            throw file.syntaxError(broken, "TOML");
        }
        values.refuseUnknown("", values.root());
        return new Config(
                Strictness.valueOf(values.get(
                                STRICTNESS,
                                value -> value.asString("").matches("strict|warn|off"),
                                "\"strict\", \"warn\" or \"off\"")
                        .asString("strict")
                        .toUpperCase(Locale.ROOT)),
                values.texts(EXCLUDE),
                values.get(
                                MIN_VERSIONS,
                                value -> value.isInt() && value.asInt() >= 0 && value.asInt() <= 1000,
                                "a whole number from 0 to 1000")
                        .asInt(3),
                values.get(STALENESS, JsonNode::isBoolean, "true or false, with no quotes")
                        .asBoolean(true),
                values.texts(ACCEPT));
    }

    private record Values(SavedText file, JsonNode root) {
        JsonNode get(String key, Predicate<JsonNode> isValid, String expected) {
            JsonNode value = root.at("/" + key.replace('.', '/'));
            if (!value.isMissingNode() && !isValid.test(value)) {
                throw file.errorAt(lineOf(key), key + " is " + value + ". Set it to " + expected);
            }
            return value;
        }

        Set<String> texts(String key) {
            return get(
                            key,
                            list -> list.isArray() && list.valueStream().allMatch(JsonNode::isString),
                            "a list of quoted names")
                    .valueStream()
                    .map(JsonNode::asString)
                    .collect(Collectors.toUnmodifiableSet());
        }

        void refuseUnknown(String prefix, JsonNode table) {
            table.forEachEntry((name, value) -> {
                String key = prefix + name;
                if (value.isObject() && KEYS.stream().anyMatch(known -> known.startsWith(key + "."))) {
                    refuseUnknown(key + ".", value);
                } else if (!KEYS.contains(key) || name.contains(".")) {
                    List<String> misplaced = KEYS.stream()
                            .filter(known -> known.endsWith("." + name))
                            .toList();
                    throw file.errorAt(
                            lineOf(key),
                            key + " is no setting. Remove it, or correct it; the nearest is "
                                    + NearestName.among(misplaced.isEmpty() ? KEYS : misplaced, key));
                }
            });
        }

        /** The parser keeps no line numbers. This is the first line at which the text so far holds the key. */
        private int lineOf(String key) {
            List<String> lines = file.text().lines().toList();
            int lastWithout = 0;
            for (int count = 1; count <= lines.size(); count++) {
                try {
                    if (!new TomlMapper()
                            .readTree(String.join("\n", lines.subList(0, count)))
                            .at("/" + key.replace('.', '/'))
                            .isMissingNode()) {
                        return lastWithout + 1;
                    }
                    lastWithout = count;
                } catch (JacksonException inTheMiddleOfAValue) {
                    // It goes on in the next line.
                }
            }
            return 1;
        }
    }
}
