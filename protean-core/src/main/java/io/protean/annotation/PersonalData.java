package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a value that {@link io.protean.Erasure#forget} replaces in all that Protean has stored, before the mark was added too.
 * It goes on a component, at any depth, of an event, a command, a command's result, a process manager's state or a
 * subscriber's message. On an aggregate's field it reaches the fact events.
 *
 * <p>Text becomes {@value io.protean.Erasure#ERASED}, a number 0, a boolean false, a date or a time the start of 1970, a UUID
 * all zeros, and a collection or a map empty. An enum becomes its constant {@code ERASED} if it has one. In a record or a
 * class, each component is replaced. Anything else becomes null, and a null stays. Startup fails if a constructor is found
 * to refuse that.
 */
@Documented
@Target({ElementType.RECORD_COMPONENT, ElementType.FIELD, ElementType.METHOD})
@Retention(RetentionPolicy.RUNTIME)
public @interface PersonalData {

    /**
     * The component that holds the person's id. It is looked for beside the marked one, and then in the records around it, and
     * a dot leads into a component, as in {@code buyer.id}. By default the person is the aggregate, or in a process manager's
     * state the value that its events are correlated by.
     */
    String subject() default "";
}
