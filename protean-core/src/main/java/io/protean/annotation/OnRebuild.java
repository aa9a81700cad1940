package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method {@code void m()} of a {@link Projector} that empties what the projector has written with SQL of its
 * own. It runs in a transaction at the start of a rebuild, before the rows of {@link Projector#projectorFor} are
 * removed, and again if that start is interrupted.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface OnRebuild {}
