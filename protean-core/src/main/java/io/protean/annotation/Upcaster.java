package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a {@code UnaryOperator<Map<String, Object>>} that turns the data of a stored message into that of another
 * version. It becomes a bean. Upcasters chain by version wherever a message is read; what is stored changes only by an erasure.
 *
 * <p>It may change the map that it gets, and return that. It runs on every read, so it should depend on nothing else. To drop an event, or to split it into several, use {@link SplittingUpcaster}.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface Upcaster {
    /** Today's record of the event or the command. The chain must end at its version. */
    Class<?> type();

    /** The version of the data that it takes. */
    int fromVersion();

    /** The version of the data that it returns. */
    int toVersion();
}
