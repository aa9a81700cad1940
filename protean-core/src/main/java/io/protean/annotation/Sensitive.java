package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Keeps a component of a command, or of a value object in it, out of the message log. The handler gets the real value;
 * the stored copy has {@code [REDACTED]}. Events are stored whole, since their handlers read the stored copy.
 *
 * <p>Wherever it is, also on a field or on a {@link LogCall} method's parameter, it masks the value in structured logs and in the Observatory.
 */
@Documented
@Target({ElementType.RECORD_COMPONENT, ElementType.FIELD, ElementType.METHOD, ElementType.PARAMETER})
@Retention(RetentionPolicy.RUNTIME)
public @interface Sensitive {}
