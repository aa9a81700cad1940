package io.protean.internal.support.logging;

import io.protean.exception.AuthorizationException;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.ValidationException;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for an exception that a logger must not get: one whose message has a control character, such as a line break,
 * which a stack trace would print, or one whose own methods throw.
 */
public final class OneLineFailure extends RuntimeException {
    private static final int MAX_DEPTH = 20;
    private static final List<Class<?>> REFUSALS = List.of(
            ValidationException.class,
            InvalidDataException.class,
            ObjectNotFoundException.class,
            InvalidStateException.class,
            InvalidOperationException.class,
            AuthorizationException.class,
            ExpectedVersionException.class);

    private OneLineFailure(Throwable original, int depth) {
        super(StorableText.printable(original), causeOf(original, depth));
        setStackTrace(stackTraceOf(original));
        Stream.of(original.getSuppressed()).forEach(suppressed -> addSuppressed(of(suppressed, depth + 1)));
    }

    /** Returns null for a routine refusal, whose stack trace would tell nobody anything. */
    public static @Nullable Throwable unlessRefusal(@Nullable Throwable failure) {
        return failure == null || REFUSALS.stream().anyMatch(type -> type.isInstance(failure)) ? null : of(failure);
    }

    /** Returns the exception itself if it is harmless. */
    public static Throwable of(Throwable failure) {
        return of(failure, 0);
    }

    public static Throwable copyOf(Throwable failure) {
        return new OneLineFailure(failure, 0);
    }

    private static Throwable of(Throwable failure, int depth) {
        if (depth > MAX_DEPTH) {
            return new IllegalStateException("More causes follow");
        }
        return isHarmless(failure) ? failure : new OneLineFailure(failure, depth);
    }

    private static @Nullable Throwable causeOf(Throwable failure, int depth) {
        Throwable cause = Causes.causeOf(failure);
        return cause == null ? null : of(cause, depth + 1);
    }

    private static StackTraceElement[] stackTraceOf(Throwable failure) {
        try {
            return Stream.of(failure.getStackTrace()).filter(Objects::nonNull).toArray(StackTraceElement[]::new);
        } catch (Throwable unreadable) {
            return new StackTraceElement[0];
        }
    }

    private static boolean isHarmless(Throwable failure) {
        try {
            return !hasControlCharacter(failure, Collections.newSetFromMap(new IdentityHashMap<>()));
        } catch (Throwable unreadable) {
            return false;
        }
    }

    /** Calls each method that a logger would. */
    private static boolean hasControlCharacter(@Nullable Throwable failure, Set<Throwable> seen) {
        return failure != null
                && seen.add(failure)
                && (!isPrintable(failure.toString())
                        || !isPrintable(String.valueOf(failure.getMessage()))
                        || Arrays.asList(failure.getStackTrace()).contains(null)
                        || hasControlCharacter(failure.getCause(), seen)
                        || Stream.of(failure.getSuppressed())
                                .anyMatch(suppressed -> hasControlCharacter(suppressed, seen)));
    }

    private static boolean isPrintable(String text) {
        return StorableText.printable(text).equals(text);
    }
}
