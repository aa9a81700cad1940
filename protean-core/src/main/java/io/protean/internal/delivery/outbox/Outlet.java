package io.protean.internal.delivery.outbox;

import io.protean.internal.support.concurrent.BackgroundTasks;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.concurrent.Signal;
import java.time.Duration;
import java.util.List;

/** How a relay reaches one kind of broker. */
public interface Outlet {

    /** Brings one stream on the broker up to its head, in a thread of its own. */
    interface StreamPublisher extends Loop.DeliveryStep {

        Signal signal();

        /** Is called by the relay's thread, and never waits. */
        void offer(Offer offer);
    }

    StreamPublisher publisherOf(OutboxStream stream);

    /** Whether its publishers use the messages that come with an offer. */
    boolean takesEntries();

    /** How often every stream that is not settled is offered again. */
    Duration surveyInterval();

    /** What must run for as long as its publishers do. */
    default List<BackgroundTasks.Task> tasks() {
        return List.of();
    }
}
