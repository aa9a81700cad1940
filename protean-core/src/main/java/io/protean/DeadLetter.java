package io.protean;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A message that one subscription gave up on. Applications use this interface and do not implement it, so it can gain
 * methods.
 */
public interface DeadLetter {

    /** What {@link DeadLetters} knows it by. A message that fails again after a replay gets a new one. */
    long id();

    /** The subscription that failed, which is also its consumer group. */
    String subscription();

    /** The stream that the message was read from. */
    String stream();

    /** The {@link Metadata#id} of the message, which several subscriptions' letters may share. */
    String messageId();

    /** The message's type string, or {@code unreadable}. */
    String type();

    /** The message's {@link Metadata#tenant}, or null if it has none. */
    @Nullable
    String tenant();

    /** How often the handler was tried. */
    int attempts();

    /** The last failure: a line that sums it up, and then its stack trace. */
    String cause();

    /** When the subscription gave up. */
    Instant failedAt();

    /** Whether its aggregate's later events wait for it, as they do under {@code hold-aggregate}. Retention never discards it. */
    boolean holdsAggregate();

    /** How many events waited behind it when it was listed. */
    long waiting();

    /**
     * Reads the message exactly as it arrived. It costs a query, so that listing stays cheap whatever the messages' size.
     *
     * @throws io.protean.exception.ObjectNotFoundException if the letter has been replayed or purged meanwhile
     */
    byte[] body();
}
