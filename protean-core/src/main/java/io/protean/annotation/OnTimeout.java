package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the method of a {@link ProcessManager} that runs when a timeout is due. It takes, as it needs them, the
 * {@link io.protean.ProcessInstance} and the {@link io.protean.Metadata}, and has the same retries and dead letters
 * as a step.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface OnTimeout {
    /** The timeout's name: letters, digits, {@code _} and {@code -}. It is stored, so keep it while any is pending. */
    String value();
}
