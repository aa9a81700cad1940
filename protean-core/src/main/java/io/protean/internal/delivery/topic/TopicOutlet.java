package io.protean.internal.delivery.topic;

import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.OutboxSettings;
import io.protean.internal.delivery.outbox.OutboxStream;
import io.protean.internal.delivery.outbox.Outlet;
import io.protean.internal.delivery.outbox.RelayObserver;
import io.protean.internal.model.message.TopicNames;
import io.protean.internal.support.concurrent.BackgroundTasks;
import io.protean.internal.support.concurrent.Every;
import io.protean.spi.TopicSender;
import java.time.Duration;
import java.util.List;

/**
 * Publishes to a {@link Transport}. A topic takes whatever it is sent, so the replicas take turns at each stream.
 *
 * @param turnTimeout how long a silent replica keeps its turns
 * @param heartbeat how often turns are renewed, and how often a replica asks for one that it lacks
 */
public record TopicOutlet(
        NamedTransport broker,
        EventRecords records,
        Outbox outbox,
        Publications publications,
        OutboxSettings settings,
        RelayObserver observer,
        String replica,
        Duration turnTimeout,
        Duration heartbeat)
        implements Outlet {

    @Override
    public StreamPublisher publisherOf(OutboxStream stream) {
        return new TopicPublisher(this, stream);
    }

    @Override
    public boolean takesEntries() {
        return false;
    }

    /** The survey is how the replica with the turn learns what the others have numbered. */
    @Override
    public Duration surveyInterval() {
        return Every.shorter(settings.tickInterval(), heartbeat);
    }

    /** A publisher cannot renew its turn itself, since a slow broker may keep it waiting for longer than the turn lasts. */
    @Override
    public List<BackgroundTasks.Task> tasks() {
        return List.of(new BackgroundTasks.Task("turns-" + observer.broker(), () -> {
            publications.renew(replica, turnTimeout);
            return heartbeat;
        }));
    }

    String topicOf(OutboxStream stream) {
        return broker.topics().of(stream.name());
    }

    /** Two installations of one service may share a broker, and must not fence each other. Their streams differ in age. */
    TopicSender openSender(OutboxStream stream) {
        TopicNames topics = broker.topics();
        // A category may have letters that a broker does not allow in a name.
        String aggregate = topics.aggregateOf(stream.name()).replaceAll("[^a-z0-9_]", "_");
        String name = String.join(
                ".", "protean", topics.domain().normalized(), aggregate, publications.originOf(stream.id()));
        return broker.transport().openSender(topicOf(stream), name);
    }
}
