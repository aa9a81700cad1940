package io.protean.test;

import io.protean.internal.support.structure.SameState;
import io.protean.internal.support.text.StorableText;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.opentest4j.AssertionFailedError;

/** Words a failure as two columns, with a mark on each line that differs. */
final class SideBySide {
    private SideBySide() {}

    static AssertionFailedError failure(String headline, List<?> expected, List<?> actual, @Nullable Throwable cause) {
        List<String> left = linesOf(expected);
        List<String> right = linesOf(actual);
        int width = Stream.concat(Stream.of("Expected"), left.stream())
                .mapToInt(String::length)
                .max()
                .orElseThrow();
        String layout = "%n%s %-" + width + "s | %s";
        StringBuilder table = new StringBuilder(headline + ":").append(layout.formatted(" ", "Expected", "Actual"));
        for (int i = 0; i < Math.max(left.size(), right.size()); i++) {
            boolean same = i < expected.size() && i < actual.size() && SameState.test(expected.get(i), actual.get(i));
            table.append(layout.formatted(
                    same ? " " : "!", i < left.size() ? left.get(i) : "", i < right.size() ? right.get(i) : ""));
        }
        // With both sides given, an IDE shows them in its own diff too.
        return new AssertionFailedError(table.toString(), String.join("\n", left), String.join("\n", right), cause);
    }

    private static List<String> linesOf(List<?> values) {
        return values.isEmpty()
                ? List.of("(none)")
                : values.stream().map(StorableText::printable).toList();
    }
}
