package io.protean.internal.delivery.outbox;

import io.protean.spi.Broker;
import java.time.Duration;

/** Publishes to a {@link Broker}, which takes each position once, so that all replicas may publish at the same time. */
public record BrokerOutlet(Broker broker, Relay.Format format, Outbox outbox, int batchSize, RelayObserver observer)
        implements Outlet {

    @Override
    public StreamPublisher publisherOf(OutboxStream stream) {
        return new Publisher(broker, format, outbox, batchSize, observer);
    }

    @Override
    public boolean takesEntries() {
        return true;
    }

    @Override
    public Duration surveyInterval() {
        return Relay.SURVEY_INTERVAL;
    }
}
