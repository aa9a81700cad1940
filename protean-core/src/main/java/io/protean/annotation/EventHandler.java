package io.protean.annotation;

import io.protean.SubscriptionProfile;
import io.protean.SubscriptionType;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a class whose {@link Handle} methods react to events. It becomes a bean with a subscription of its own.
 *
 * <p>Each event is handled in its own transaction. Writes to the application's database take effect once for each
 * event; other side effects happen at least once.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface EventHandler {

    /** The aggregate that the handler belongs to. The events that it takes may be any aggregate's. */
    Class<?> partOf() default void.class;

    /**
     * The subscription's name, under which its progress is stored. It defaults to {@code <domain>.<simple class name>};
     * set it to that before renaming the class.
     */
    String name() default "";

    /** Options for a kind of workload. They win over every property. Give one or none. */
    SubscriptionProfile[] profile() default {};

    /** Where the events are read from. Give one or none. */
    SubscriptionType[] type() default {};

    /** Takes only the events that were caused by handling an event of this stream category. */
    String sourceStream() default "";
}
