package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a class whose {@link Handle} methods take commands. It becomes a bean. */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface CommandHandler {

    /** The aggregate that all its commands must be part of. If it is not given, they may be part of any. */
    Class<?> partOf() default void.class;
}
