package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks an upcaster that replaces a stored event with any number of today's events, and so splits it or drops it. The class
 * implements {@code Function<Map<String, Object>, List<?>>} and becomes a bean. It gets the stored data as an {@link Upcaster} does,
 * and returns instances of the classes in {@link #into}, in the order in which they are to be handled. An empty list drops the event.
 *
 * <p>It runs on every load, delivery and rebuild, so it should depend on nothing but the data. What is stored changes only by an erasure, and the
 * stored event still counts as one version of its aggregate. A subscription handles all of the resulting events in one transaction.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface SplittingUpcaster {

    /** The name in the stored event's type string, such as {@code CustomerChanged}. The event's class may be gone. */
    String name();

    /** The version of the data that it takes. */
    int fromVersion();

    /** The events that it may return. They must be part of the aggregate that raised the stored event. */
    Class<?>[] into() default {};
}
