package io.protean.internal.subscription;

import io.protean.internal.loop.Every;
import java.time.Duration;

/**
 * What all subscriptions of a process have in common.
 *
 * @param leaseTimeout how long a silent replica keeps its subscriptions
 * @param checkpointInterval how often a subscription records its position while messages flow
 * @param keepsJvmAlive whether a running engine stops the JVM from exiting, as a server does
 */
public record EngineSettings(Duration leaseTimeout, Duration checkpointInterval, boolean keepsJvmAlive) {

    Duration heartbeatInterval() {
        return Every.shorter(leaseTimeout.dividedBy(5), Duration.ofSeconds(1));
    }
}
