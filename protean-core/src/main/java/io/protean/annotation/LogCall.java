package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Logs the calls of a bean's method at DEBUG, on the logger of its class: {@code method_call_start} with the redacted
 * arguments, and then {@code method_call_end} or {@code method_call_error}. The result is not logged.
 *
 * <p>As with {@code @Transactional}, this applies to calls from other objects, and the method may not be private, static or final.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface LogCall {}
