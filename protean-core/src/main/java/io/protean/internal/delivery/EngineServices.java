package io.protean.internal.delivery;

import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.delivery.control.Halts;
import io.protean.internal.delivery.inbox.Diagnostics;
import io.protean.internal.delivery.inbox.HandlerConnections;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.delivery.outbox.StreamHeads;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.SubscriptionRegistry;
import io.protean.internal.delivery.topic.Cursors;
import io.protean.internal.observation.Telemetry;
import io.protean.internal.persistence.unitofwork.TransactionRunner;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.internal.support.context.Identities;
import io.protean.spi.Broker;
import io.protean.spi.Transport;
import java.time.Clock;
import java.util.Map;
import java.util.concurrent.Semaphore;

/**
 * What all subscriptions of a process rely on.
 *
 * @param replica this process's name, which is new at each start
 * @param transports the brokers that have topics, which are not among {@code brokers}
 * @param crashSuspects lets one message at a time run that may have ended a process, so that no other gets the blame
 */
public record EngineServices(
        String replica,
        TransactionRunner transactions,
        SubscriptionRegistry registry,
        Inbox inbox,
        Diagnostics diagnostics,
        HandlerConnections connections,
        Halts halts,
        Replays replays,
        Outbox outbox,
        StreamHeads heads,
        Map<String, Broker> brokers,
        Map<String, Transport> transports,
        Cursors cursors,
        EngineSettings settings,
        SizeLimit sizeLimit,
        Clock clock,
        ApplicationClock applicationClock,
        Semaphore crashSuspects,
        Identities identities,
        Telemetry telemetry) {

    public boolean isTopic(Feed feed) {
        return transports.containsKey(feed.broker());
    }
}
