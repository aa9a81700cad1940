package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Runs a bean's method in a unit of work. With no transaction in progress, it commits on return and runs again after a
 * version conflict; otherwise it joins that transaction. Any exception rolls back, a checked one too.
 *
 * <p>As with {@code @Transactional}, this applies to calls from other objects, and the method may not be private,
 * static or final.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface UseCase {}
