package io.protean.internal.delivery.projection;

import io.protean.internal.model.message.LoggedEvent;
import java.util.List;

/** Tells what a subscription has done with some events. No call is part of a transaction. */
public interface HandledEvents {
    enum Outcome {
        PENDING,
        HANDLED,
        /** None is pending, and at least one is a dead letter. */
        FAILED
    }

    /** Looks at one moment. The events must be of types that the subscription handles. */
    Outcome outcomeOf(String subscription, List<LoggedEvent> events);

    /** The position of the last message that has committed. */
    long endOfLog();

    /** Looks at one moment at the events through a position of the log. Any held message is pending, and any dead letter a failure. */
    Outcome outcomeThrough(String subscription, long position);
}
