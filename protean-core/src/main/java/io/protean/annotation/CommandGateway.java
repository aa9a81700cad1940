package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks an interface that is implemented for you, and checked against the handlers at startup.
 *
 * <p>Each abstract method takes a command and, optionally, {@link io.protean.CommandOptions}. It returns the handler's
 * result or {@code void}, and behaves as {@link io.protean.Domain#process(Object)} does.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface CommandGateway {}
