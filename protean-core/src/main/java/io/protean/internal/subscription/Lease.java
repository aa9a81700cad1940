package io.protean.internal.subscription;

import java.util.List;

/**
 * The right to run a subscription. Every transaction proves that it still has it, by the epoch.
 *
 * @param afterCrash whether the previous owner vanished without giving it back
 */
public record Lease(int id, long epoch, String subscription, boolean afterCrash, List<Feed> feeds) {

    /** The consumer group that reads under this lease. */
    String group() {
        return subscription;
    }
}
