package io.protean.internal.subscription;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who has a lease, and who could.
 *
 * @param owner null unless a live replica has it
 * @param candidates the live replicas that can run the subscription, in the same order for every caller
 * @param feeds how many streams the subscription reads
 * @param hasHeldMessages whether some message is waiting for another attempt
 */
public record LeaseStatus(
        int id,
        long epoch,
        String subscription,
        @Nullable String owner,
        List<String> candidates,
        int feeds,
        boolean hasHeldMessages) {

    /** Every replica reaches the same answer, so leases spread without a leader. */
    boolean isMeantFor(String replica) {
        return !candidates.isEmpty() && candidates.get(id % candidates.size()).equals(replica);
    }
}
