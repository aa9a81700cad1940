package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a class as a read model with a {@link io.protean.DomainRepository}. It needs a field that is marked {@code @Id} or,
 * outside JPA, named {@code id}. As a JPA entity it needs no version column.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface Projection {
    /** The database under {@code protean.databases} that holds it. Only the application's own gives all guarantees. */
    String provider() default "default";
}
