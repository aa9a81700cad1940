package io.protean.annotation;

import io.protean.SubscriptionProfile;
import io.protean.SubscriptionType;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a class whose {@link Handle} methods keep a read model up to date. It becomes a bean with a subscription of its
 * own.
 *
 * <p>A batch of events shares one transaction and is redone one by one if it fails, so a projector should have no
 * effect outside the application's database. Its writes there take effect once for each event.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface Projector {

    /** The {@link Projection} classes that it maintains, unless it writes its own SQL. A rebuild empties these. */
    Class<?>[] projectorFor() default {};

    /**
     * The subscription's name, under which its progress is stored. It defaults to {@code <domain>.<simple class name>};
     * set it to that before renaming the class.
     */
    String name() default "";

    /** Options for a kind of workload. They win over every property. Give one or none. */
    SubscriptionProfile[] profile() default {};

    /** Where the events are read from. Give one or none. */
    SubscriptionType[] type() default {};
}
