package io.protean.internal.delivery.inbox;

import java.time.Instant;

/** A replay has been refused, since retention has removed events that it would need. Nothing has changed. */
public final class IncompleteLogException extends RuntimeException {

    /** The time is that of the newest event that is gone. */
    public IncompleteLogException(Instant removedThrough) {
        super("protean.message-log.event-retention has removed such events up to " + removedThrough);
    }
}
