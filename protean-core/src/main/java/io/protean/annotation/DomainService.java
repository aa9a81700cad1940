package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a stateless class for rules that span aggregates. It becomes a bean, and starts no transaction. */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface DomainService {

    /** The aggregates that it works on. */
    Class<?>[] partOf() default {};
}
