package io.protean.internal.delivery.topic;

import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.spi.TopicReader;
import java.util.List;

/** How far each subscription has come in each partition of the topics that it reads. No call is part of a transaction. */
public interface Cursors {

    List<TopicReader.Position> of(String subscription, String broker, String topic);

    /**
     * Records that every record before these positions has been dealt with.
     *
     * @throws LeaseLostException if the lease is no longer valid
     */
    void save(Lease lease, Feed feed, List<TopicReader.Position> positions);
}
