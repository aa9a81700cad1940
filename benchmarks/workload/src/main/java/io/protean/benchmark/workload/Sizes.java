package io.protean.benchmark.workload;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * How much a trial does.
 *
 * @param warmUp commands before any is timed
 * @param measured commands that are timed, and events in a backlog
 * @param manyAccounts the accounts of a trial in which the cache mostly misses
 * @param paced how long latency is sampled
 * @param brief how long a sample takes that only qualifies another figure
 */
@ConfigurationProperties("trial")
public record Sizes(
        int warmUp,
        int measured,
        int manyAccounts,
        Duration paced,
        Duration brief,
        @DefaultValue("15m") Duration soak) {}
