package io.protean.annotation;

import io.protean.StartFrom;
import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Explicit options for an event handler, a projector, a process manager or a subscriber. They win over profiles and over every property. A handler with none has those of its superclass.
 *
 * <p>Give each option one value, as in {@code maxRetries = 5}; the array types only allow it to be left unset. Times are
 * written as in properties: {@code 500ms}, {@code 5s}, {@code 7d}.
 */
@Documented
@Inherited
@Target(ElementType.TYPE)
@Retention(RetentionPolicy.RUNTIME)
public @interface Subscription {

    /**
     * Where a new subscription starts. Unset, an event-store subscription starts at the beginning of the log, and a stream
     * subscription with what the outbox still holds. Not for a subscriber.
     */
    StartFrom[] startFrom() default {};

    /** Whether a new subscription may start at the beginning although retention has removed events that it handles. */
    boolean[] acceptIncompleteLog() default {};

    /** The most messages in one read, and in one transaction of a projector. */
    int[] messagesPerTick() default {};

    /** An upper bound on idle waiting; 0 sets none. It never delays a message that is there. */
    String[] tickInterval() default {};

    /** The longest that one read blocks in the broker. */
    String[] blockingTimeout() default {};

    /** Attempts after the first. */
    int[] maxRetries() default {};

    /** The wait before the first retry, and before each further one unless there is a {@link #retryMultiplier}. */
    String[] retryDelay() default {};

    /** By how much each wait is longer than the last. Above 1, a wait also varies at random by up to a fifth. */
    double[] retryMultiplier() default {};

    /** The longest wait between attempts. Unset, it is five minutes, or the {@link #retryDelay} if that is longer. */
    String[] maxRetryDelay() default {};

    /**
     * Whether an aggregate's later events wait behind its dead letter, until an operator replays or purges that. They wait in
     * the database, and other aggregates' events go on.
     */
    boolean[] holdAggregate() default {};

    /**
     * After how many different messages that fail in a row the circuit breaker opens; 0 turns it off. While it is open, the
     * handler gets one message in each {@link #circuitBreakerReset}, and no retry is used up.
     */
    int[] circuitBreakerThreshold() default {};

    /** How long an open circuit breaker waits before it probes with the next message. */
    String[] circuitBreakerReset() default {};

    /**
     * How long the handler may take for one message; 0 sets no limit. After that it is interrupted, its transaction is rolled
     * back, and the attempt fails with a {@link java.util.concurrent.TimeoutException}. Each transaction then costs a hand-over
     * to another thread.
     */
    String[] handlerTimeout() default {};

    /** Whether a message that has used up its retries becomes a dead letter. If not, it is logged and skipped. An event-store subscription skips none: it has no such queue, and parks them in the database. */
    boolean[] enableDlq() default {};

    /** After how many messages an event-store subscription records its position. */
    int[] positionUpdateInterval() default {};

    /** Takes only the events that were caused by handling an event of this stream category. Not for a subscriber. */
    String[] originStream() default {};

    /** How many aggregates are handled at once, in each partition. */
    int[] concurrency() default {};

    /** Over how many replicas the aggregates, or a topic's partitions, may be spread. */
    int[] partitions() default {};

    /** How long this subscription's dead letters are kept, in place of {@code protean.server.dlq.retention}. */
    String[] dlqRetention() default {};

    /** How many of this subscription's dead letters raise an alert, counted apart from all others. */
    int[] dlqAlertThreshold() default {};

    /** Failures that use up all retries at once: these, their subclasses, and whatever they caused. */
    Class<? extends Throwable>[] noRetryFor() default {};
}
