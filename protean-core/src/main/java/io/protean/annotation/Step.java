package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Says what the event of a {@link ProcessManager}'s {@link Handle} method means for the instance. */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface Step {
    /** Whether the event starts the instance, if that is not running yet. At least one step must. */
    boolean start() default false;

    /** Whether the instance ends after this step. */
    boolean end() default false;

    /** The component of the event whose value names the instance, in place of the process manager's. */
    String correlate() default "";
}
