package io.protean.internal.subscription;

import java.util.List;

/**
 * The right to run one partition of a subscription. Every transaction proves that it still has it, by the epoch.
 *
 * @param partition from 0
 * @param afterCrash whether the previous owner vanished without giving it back
 */
public record Lease(
        int id, long epoch, String subscription, int partition, int partitions, boolean afterCrash, List<Feed> feeds) {

    /** The consumer group that reads under this lease. The schema's view of the streams derives the same names. */
    String group() {
        return partitions == 1 ? subscription : subscription + "#" + (partition + 1) + "/" + partitions;
    }

    boolean covers(long key) {
        return key % partitions == partition;
    }
}
