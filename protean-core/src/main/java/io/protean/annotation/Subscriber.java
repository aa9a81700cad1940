package io.protean.annotation;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a class that consumes another service's Redis stream or Kafka topic, with the same retries and dead letters as an event handler. It
 * becomes a bean.
 *
 * <p>Its one {@link Handle} method takes each JSON object whole as a {@code Map<String, Object>}, or as a record. From a
 * message in Protean's wire format, or a CloudEvent in structured mode, a record gets the {@code data}, unless it has a component of that name. Its
 * components may be sent in snake case. A message that breaks their constraints, or has a value that its component cannot
 * hold exactly, becomes a dead letter.
 */
@Documented
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface Subscriber {

    /** The stream's key or the topic's name, exactly as the sender writes it. Name a second stream for the sender's backfill lane. */
    String[] stream();

    /** A name under {@code protean.brokers}, or {@code default} for the application's own Redis. */
    String broker() default "default";

    /** The type strings to take; if none is given, all are taken. Another version of one of them becomes a dead letter, and other types are skipped. JSON that is neither in Protean's wire format nor a CloudEvent has the type {@code untyped}, so leave this empty for it. A topic's tombstones are skipped unless this lists {@code tombstone}. */
    String[] types() default {};

    /** The subscription's name and consumer group. It defaults to {@code <domain>.<simple class name>}. */
    String name() default "";

    /**
     * Whether to believe the actor that the sender names. If not, and handlers run as their actor, the message has none. Whoever can
     * write to the stream can then act as any user.
     */
    boolean trustActor() default false;

    /** Whether to believe the tenant that the sender names. If not, the message has none. */
    boolean trustTenant() default false;
}
