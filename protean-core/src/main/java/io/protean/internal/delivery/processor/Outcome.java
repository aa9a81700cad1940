package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.FailureKind;
import org.jspecify.annotations.Nullable;

/**
 * How one transaction of a handler has ended.
 *
 * @param calls how many messages the handler was given. The others were done already, or wait behind an earlier one
 * @param failure null if it has committed
 * @param overdue the message whose call ran out of time, if one did
 */
record Outcome(
        int calls,
        @Nullable Throwable failure,
        FailureKind.Origin origin,
        @Nullable Delivery overdue) {

    @SuppressWarnings("ReferenceEquality") // Two messages may be equal in all that a record compares.
    boolean ranOutOfTimeOn(Delivery delivery) {
        return overdue != null && overdue.message() == delivery.message();
    }
}
