package io.protean.internal.reflect;

import java.util.Objects;
import java.util.stream.Stream;

/** Walks a failure's chain of causes. */
public final class Causes {
    /** A chain may be a circle. */
    private static final int LONGEST_CHAIN = 50;

    private Causes() {}

    /** Starts with the failure itself. */
    public static Stream<Throwable> of(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(LONGEST_CHAIN);
    }
}
