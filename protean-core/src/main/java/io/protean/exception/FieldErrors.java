package io.protean.exception;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** What the exceptions with messages by field have in common. */
final class FieldErrors {

    private FieldErrors() {}

    static Map<String, List<String>> copyOf(Map<String, List<String>> errors) {
        Map<String, List<String>> copy = new LinkedHashMap<>();
        errors.forEach((field, messages) -> copy.put(field, List.copyOf(messages)));
        return Collections.unmodifiableMap(copy);
    }

    static String describe(Map<String, List<String>> errors) {
        StringJoiner text = new StringJoiner("; ");
        errors.forEach((field, messages) -> messages.forEach(
                message -> text.add(field.equals(ValidationException.ENTITY) ? message : field + ": " + message)));
        return text.toString();
    }
}
