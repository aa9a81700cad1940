package io.protean.internal.delivery;

import io.protean.internal.support.concurrent.Every;
import java.time.Duration;

/**
 * What all subscriptions of a process have in common.
 *
 * @param serving false on a replica that only writes, which shows that it is alive and takes no lease
 * @param leaseTimeout how long a silent replica keeps its subscriptions
 * @param handoverTimeout how long messages wait for another deployment that is not running
 * @param checkpointInterval how often a subscription records its position while messages flow
 * @param inboxRetention how long the ids of other senders' messages are remembered
 * @param keepsJvmAlive whether a running engine stops the JVM from exiting, as a server does
 * @param synchronousCommit whether a handler's commit waits for the disk even if a crash would only have it redone
 */
public record EngineSettings(
        boolean serving,
        Duration leaseTimeout,
        Duration handoverTimeout,
        Duration checkpointInterval,
        Duration inboxRetention,
        boolean keepsJvmAlive,
        boolean synchronousCommit) {

    /** There is one process, which a caller may be waiting on to record its progress. */
    public static final EngineSettings IN_MEMORY = new EngineSettings(
            true, Duration.ofSeconds(10), Duration.ofHours(1), Duration.ZERO, Duration.ofDays(7), false, false);

    public Duration heartbeatInterval() {
        return Every.shorter(leaseTimeout.dividedBy(5), Duration.ofSeconds(1));
    }
}
