package io.protean.internal.delivery.retention;

import io.protean.internal.model.MessageType;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Removes old messages from the log, and notes how far back each type is whole. No call is part of a transaction. */
public interface LogSweeps {

    /**
     * What one sweep removes. An event stays while a subscription, a replay or a broker has yet to get it.
     *
     * @param commandsBefore lets a command that is due as well go along with its event
     * @param kept the types, without their versions, of the events that stay for good
     * @param rest the least time between two sweeps, whichever replicas run them
     */
    record Sweep(
            MessageType.Kind kind,
            Instant now,
            Instant before,
            @Nullable Instant commandsBefore,
            Set<String> kept,
            Duration rest) {}

    /** How many messages a batch has removed, and whether its sweep has further to go. */
    record Swept(long removed, boolean goesOn) {}

    /** Looks at up to so many rows. It does nothing while another replica is in the middle of a sweep. */
    Swept advance(Sweep sweep, String replica, int max);
}
