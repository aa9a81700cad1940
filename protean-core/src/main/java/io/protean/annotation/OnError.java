package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a method {@code void m(Throwable, Metadata)} of an event handler, a projector, a process manager or a subscriber. It is called after
 * each failed attempt that counts towards the retries, outside any transaction. What it throws is logged, and changes
 * nothing. It is not called for a message that cannot be read at all, nor for synchronous events, whose caller gets the
 * exception.
 */
@Documented
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
public @interface OnError {}
