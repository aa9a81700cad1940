package io.protean.internal.logging;

import io.protean.internal.validation.StorableText;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Stands in for an exception whose message has a line break, which a stack trace would print as a line of the log. */
public final class OneLineFailure extends RuntimeException {
    private static final int MAX_DEPTH = 20;

    private OneLineFailure(Throwable original, int depth) {
        super(
                StorableText.printable(original),
                original.getCause() == null ? null : of(original.getCause(), depth + 1));
        setStackTrace(original.getStackTrace());
        Stream.of(original.getSuppressed()).forEach(suppressed -> addSuppressed(of(suppressed, depth + 1)));
    }

    /** Returns the exception itself if it is harmless. */
    public static Throwable of(Throwable failure) {
        return of(failure, 0);
    }

    private static Throwable of(Throwable failure, int depth) {
        if (depth > MAX_DEPTH) {
            return new IllegalStateException("More causes follow");
        }
        return hasControlCharacter(failure, Collections.newSetFromMap(new IdentityHashMap<>()))
                ? new OneLineFailure(failure, depth)
                : failure;
    }

    private static boolean hasControlCharacter(@Nullable Throwable failure, Set<Throwable> seen) {
        return failure != null
                && seen.add(failure)
                && (String.valueOf(failure.getMessage()).chars().anyMatch(Character::isISOControl)
                        || hasControlCharacter(failure.getCause(), seen)
                        || Stream.of(failure.getSuppressed())
                                .anyMatch(suppressed -> hasControlCharacter(suppressed, seen)));
    }
}
