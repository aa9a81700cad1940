package io.protean.internal.outbox;

import io.protean.internal.broker.Broker;
import io.protean.internal.loop.Loop;
import io.protean.internal.message.Destination;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;

/** Removes the entries of the domain's own streams that every consumer group has acknowledged. */
public record StreamTrimmer(Broker broker, Outbox outbox, OutboxSettings settings, Clock clock) implements Loop.Step {

    @Override
    public Duration run() {
        Instant unreadBefore = clock.instant().minus(settings.retention());
        boolean more = false;
        for (OutboxStream stream : outbox.streams(Destination.DEFAULT_BROKER)) {
            more |= broker.trim(stream.name(), stream.groups(), unreadBefore);
        }
        return more ? Duration.ZERO : settings.cleanupInterval();
    }
}
