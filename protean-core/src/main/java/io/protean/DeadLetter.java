package io.protean;

import java.time.Instant;

/**
 * A message that one subscription gave up on. Applications use this interface and do not implement it, so it can gain
 * methods.
 */
public interface DeadLetter {

    long id();

    /** The subscription that failed, which is also its consumer group. */
    String subscription();

    /** The stream that the message was read from. */
    String stream();

    String messageId();

    /** The message's type string, or {@code unreadable}. */
    String type();

    int attempts();

    /** The last failure: a line that sums it up, and then its stack trace. */
    String cause();

    Instant failedAt();

    /**
     * Reads the message exactly as it arrived. It costs a query, so that listing stays cheap whatever the messages' size.
     *
     * @throws io.protean.exception.ObjectNotFoundException if the letter has been replayed or purged meanwhile
     */
    byte[] body();
}
