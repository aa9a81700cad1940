package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a record as something that has happened to an aggregate. It has any number of handlers. */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface Event {

    /** The aggregate that raises the event. */
    Class<?> partOf();

    /** The version in the type string {@code <Domain>.<name>.v<version>}, from 1. */
    int version() default 1;

    /** The name in the type string. It defaults to the record's simple name; set it before renaming the record. */
    String name() default "";

    /** Whether the event also goes to each of {@code protean.outbox.external-brokers}. */
    boolean published() default false;
}
