package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Announces that an element or a field will be removed. It changes nothing at run time.
 *
 * <p>The compatibility check accepts the removal once the application's version has reached {@link #removal}, and is
 * at least {@code min_versions_before_removal} minor versions past {@link #since}.
 */
@Documented
@Target({ElementType.TYPE, ElementType.FIELD})
@Retention(RetentionPolicy.RUNTIME)
public @interface Deprecation {
    /** The application's version that deprecated it, such as {@code 1.4}. */
    String since();

    /** The first version that may be without it. */
    String removal() default "";
}
