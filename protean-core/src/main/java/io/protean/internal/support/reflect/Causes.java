package io.protean.internal.support.reflect;

import io.protean.exception.ProteanException;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads an exception and its chain of causes. Its methods are the application's code, and may themselves throw. */
public final class Causes {

    public static final String CAUSED_BY = ", caused by ";

    /** A chain may be a circle. */
    private static final int LONGEST_CHAIN = 50;

    private Causes() {}

    /** Starts with the failure itself. */
    public static Stream<Throwable> of(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Causes::causeOf).limit(LONGEST_CHAIN);
    }

    public static @Nullable Throwable causeOf(Throwable failure) {
        try {
            return failure.getCause();
        } catch (Throwable unreadable) {
            return null;
        }
    }

    /** Returns the message, or empty text if there is none. */
    public static String messageOf(Throwable failure) {
        return read(failure::getMessage, "");
    }

    /** Returns the class and the message. */
    public static String textOf(Throwable failure) {
        return read(failure::toString, failure.getClass().getName() + ": ");
    }

    /** Names the exception and its root cause. */
    public static String summary(Throwable failure) {
        List<Throwable> causes = of(failure).toList();
        return textOf(failure) + (causes.size() == 1 ? "" : CAUSED_BY + textOf(causes.get(causes.size() - 1)));
    }

    /** As {@link #summary}, without the outer message, which often repeats the root's and quotes a statement. Our own has the remedy, and stays. */
    public static String brief(Throwable failure) {
        if (failure instanceof ProteanException) {
            return summary(failure);
        }
        List<Throwable> causes = of(failure).toList();
        return (causes.size() == 1 ? "" : failure.getClass().getSimpleName() + CAUSED_BY)
                + textOf(causes.get(causes.size() - 1));
    }

    private static String read(Supplier<@Nullable String> text, String prefix) {
        try {
            return Objects.requireNonNullElse(text.get(), prefix);
        } catch (Throwable unreadable) {
            return prefix + "(reading its message threw "
                    + unreadable.getClass().getName() + ")";
        }
    }
}
