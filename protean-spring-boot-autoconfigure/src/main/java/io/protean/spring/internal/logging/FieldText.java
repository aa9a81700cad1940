package io.protean.spring.internal.logging;

import io.protean.internal.support.text.StorableText;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Writes redacted fields for people, on one line and without the empty ones. */
final class FieldText {
    private FieldText() {}

    static String of(Map<String, @Nullable Object> fields, UnaryOperator<String> styleOfNames) {
        StringBuilder line = new StringBuilder();
        fields.forEach((name, value) -> {
            if (value != null && !value.equals("") && !name.equals("trace_flags")) {
                String text = StorableText.printable(value);
                line.append(' ')
                        .append(styleOfNames.apply(StorableText.printable(name) + "="))
                        .append(
                                value instanceof String && !text.matches("[^ \"=]*")
                                        ? '"' + text.replace("\"", "\\\"") + '"'
                                        : text);
            }
        });
        return line.toString();
    }
}
