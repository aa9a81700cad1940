package io.protean.internal.delivery.coordination;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who has a lease, and who could.
 *
 * @param owner null unless a live replica has it
 * @param candidates the live replicas of the deployment that should run it, in the same order for every caller
 * @param feeds how many streams the subscription reads
 * @param hasHeldMessages whether some held message is due, such as one that another replica has replayed
 * @param repartitioning whether all of the subscription's leases must be given back, to be divided up anew
 */
public record LeaseStatus(
        int id,
        long epoch,
        String subscription,
        @Nullable String owner,
        List<String> candidates,
        int feeds,
        boolean hasHeldMessages,
        boolean repartitioning,
        boolean paused) {

    /** Every replica reaches the same answer, so leases spread without a leader. */
    boolean isMeantFor(String replica) {
        return !repartitioning
                && !paused
                && !candidates.isEmpty()
                && candidates.get(id % candidates.size()).equals(replica);
    }
}
