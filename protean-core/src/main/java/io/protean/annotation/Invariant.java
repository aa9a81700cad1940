package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a rule of an aggregate, a child entity or a value object: a {@code void} method with no parameters that throws
 * {@link io.protean.exception.ValidationException} when the rule is broken. It must change nothing.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface Invariant {

    /** The state to judge. */
    Phase value() default Phase.POST;

    /** The state that a rule is judged on. */
    enum Phase {
        /** The state as it was loaded. An aggregate that fails cannot be changed, though it can be removed. */
        PRE,
        /** The state to be stored. It is judged on {@code add} and again before commit. */
        POST
    }
}
