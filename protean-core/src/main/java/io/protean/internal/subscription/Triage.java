package io.protean.internal.subscription;

import io.protean.internal.message.MessageMetadata;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Decides whose business a message is. What other deployments handle is looked up after the messages were read, and at
 * most once: a deployment registers before it writes, so the answer covers all of them.
 */
final class Triage {

    enum Outcome {
        HANDLE,
        SKIP,
        /** Another deployment handles it, so it waits for that one. */
        HAND_OVER,
        /** Nobody can handle it, and somebody should know. */
        REJECT
    }

    private final Subscription subscription;
    private final Roster roster;
    private @Nullable List<Deployment> others;

    Triage(Tenure tenure) {
        this.subscription = tenure.subscription();
        this.roster = tenure.services().roster();
    }

    Outcome of(Delivery delivery) {
        if (!delivery.isReadable()) {
            return Outcome.REJECT;
        }
        MessageMetadata message = delivery.envelope().metadata();
        Receiver.Interest interest = subscription.receiver().interestIn(message);
        return switch (interest) {
            case HANDLES -> Outcome.HANDLE;
            case FILTERED -> Outcome.SKIP;
            case OTHER_VERSION -> isWantedElsewhere(message.type(), true) ? Outcome.HAND_OVER : Outcome.REJECT;
            case NOT_HANDLED, UNKNOWN ->
                isWantedElsewhere(message.type(), interest == Receiver.Interest.UNKNOWN)
                        ? Outcome.HAND_OVER
                        : Outcome.SKIP;
        };
    }

    /**
     * An older deployment does not count if we know the type and have dropped it on purpose, unless it is still running
     * and can do all that we can: then it has the lease, or soon will.
     */
    private boolean isWantedElsewhere(String type, boolean beyondUs) {
        if (others == null) {
            others = roster.otherDeployments(subscription);
        }
        return others.stream()
                .filter(other -> other.handles(type))
                .anyMatch(other -> other.newer()
                        || beyondUs
                        || (other.live()
                                && other.types()
                                        .containsAll(subscription.receiver().types())));
    }
}
