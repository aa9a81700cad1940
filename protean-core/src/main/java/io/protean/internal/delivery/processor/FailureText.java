package io.protean.internal.delivery.processor;

import io.protean.Erasure;
import io.protean.internal.support.logging.OneLineFailure;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The cause that is stored with a held message and its dead letter: a summary line, the stack trace and, if any were used,
 * the free retries. Those are kept here since replicas of every release share the table's columns.
 */
public final class FailureText {

    private static final int MAX_LENGTH = 16_000;
    private static final String FREE_RETRIES = "\nFree retries used: ";
    private static final Pattern FREE_RETRIES_AT_END = Pattern.compile(FREE_RETRIES + "(\\d{1,2})\\z");

    static final String SET_ASIDE = "It was set aside untried while the circuit breaker was open.";

    private static final String EXCUSED = "\nThe circuit breaker was open, so this attempt did not count.";

    private static final Pattern FRAME = Pattern.compile(" +(at [\\w.$/@<>+-]+\\([\\w$. :-]*\\)|\\.\\.\\. \\d+ more)");
    private static final Pattern THROWN = Pattern.compile(" *(Caused by: |Suppressed: )?[\\w$]+(\\.[\\w$]+)+(?=: |$)");

    private FailureText() {}

    /** What the exceptions of a cause say, without the frames, whose line numbers could be taken for anything. */
    public static String messagesIn(String text) {
        return text.lines().filter(line -> !FRAME.matcher(line).matches()).collect(Collectors.joining("\n"));
    }

    /** Whether it comes from an attempt, and not from the engine's own bookkeeping. */
    public static boolean mayQuoteData(String text) {
        return !text.isEmpty() && !text.equals(SET_ASIDE);
    }

    /** Keeps the exceptions' classes, their frames and the engine's notes. A value may be quoted in any form, so all other text goes. */
    public static String withoutMessages(String text) {
        List<String> lines = text.lines().toList();
        List<String> kept = new ArrayList<>();
        for (int index = 0; index < lines.size(); index++) {
            String line = lines.get(index);
            Matcher thrown = THROWN.matcher(line);
            // The summary and the trace start with a class. Further on, a bare one could be a line of a message.
            if (thrown.lookingAt() && (index < 2 || thrown.group(1) != null)) {
                kept.add(thrown.group() + ": " + Erasure.ERASED);
            } else if (index == 0) {
                kept.add(Erasure.ERASED);
            } else if (FRAME.matcher(line).matches()
                    || EXCUSED.equals("\n" + line)
                    || FREE_RETRIES_AT_END.matcher("\n" + line).matches()) {
                kept.add(line);
            }
        }
        return kept.isEmpty() ? Erasure.ERASED : String.join("\n", kept);
    }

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
