package io.protean.internal.delivery.processor;

import io.protean.internal.support.logging.OneLineFailure;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The cause that is stored with a held message and its dead letter: a summary line, the stack trace and, if any were used,
 * the free retries. Those are kept here since replicas of every release share the table's columns.
 */
final class FailureText {

    private static final int MAX_LENGTH = 16_000;
    private static final String FREE_RETRIES = "\nFree retries used: ";
    private static final Pattern FREE_RETRIES_AT_END = Pattern.compile(FREE_RETRIES + "(\\d{1,2})\\z");

    static final String SET_ASIDE = "It was set aside untried while the circuit breaker was open.";

    private static final String EXCUSED = "\nThe circuit breaker was open, so this attempt did not count.";

    private FailureText() {}

    static String of(Throwable failure) {
        return Stream.concat(
                        Stream.of(shortened(Causes.summary(failure), MAX_LENGTH / 8)),
                        shortened(stackTraceOf(failure), MAX_LENGTH).lines())
                .map(line -> StorableText.printable(line.replace("\t", "    ")))
                .collect(Collectors.joining("\n"));
    }

    static String withFreeRetries(String text, int used) {
        return used == 0 ? text : text + FREE_RETRIES + used;
    }

    static String excused(String text) {
        return text + EXCUSED;
    }

    static boolean wasExcused(String text) {
        return text.endsWith(EXCUSED);
    }

    static int freeRetriesIn(String text) {
        Matcher used = FREE_RETRIES_AT_END.matcher(text);
        return used.find() ? Integer.parseInt(used.group(1)) : 0;
    }

    /** The outermost exception alone. For a conflict, that names what was contended. */
    static String headline(String text) {
        return text.lines().findFirst().orElse("").split(Causes.CAUSED_BY, 2)[0];
    }

    private static String stackTraceOf(Throwable failure) {
        try {
            return printed(failure);
        } catch (Throwable unreadable) {
            return printed(OneLineFailure.copyOf(failure));
        }
    }

    private static String printed(Throwable failure) {
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        return trace.toString();
    }

    private static String shortened(String text, int length) {
        return text.length() <= length ? text : text.substring(0, length) + "...";
    }
}
