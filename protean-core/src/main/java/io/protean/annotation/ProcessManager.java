package io.protean.annotation;

import io.protean.SubscriptionProfile;
import io.protean.SubscriptionType;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a class that sees a process through, from event to event. It becomes a bean with a subscription of its own,
 * and keeps no state in its fields.
 *
 * <p>A {@link Handle} method takes an event and then, as it needs them, the {@link io.protean.ProcessInstance} and the
 * {@link io.protean.Metadata}. The instance's state, its timeouts and the commands that the method sends commit
 * together, once for each event. The steps of one instance never overlap.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface ProcessManager {
    /** The component of each event whose value names the instance, unless its {@link Step} names another. */
    String correlate() default "";

    /**
     * The subscription's name, under which its progress and its instances are stored. It defaults to
     * {@code <domain>.<simple class name>}; set it to that before renaming the class.
     */
    String name() default "";

    /** Options for a kind of workload. They win over every property. Give one or none. */
    SubscriptionProfile[] profile() default {};

    /** Where the events are read from. Give one or none. */
    SubscriptionType[] type() default {};
}
