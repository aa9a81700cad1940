package io.protean.benchmark.workload;

import java.time.Duration;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * How much a trial does.
 *
 * @param warmUp commands before any is timed
 * @param measured commands that are timed, and events in a backlog
 * @param paced how long latency is sampled
 */
@ConfigurationProperties("trial")
public record Sizes(
        int warmUp,
        int measured,
        Duration paced,
        @DefaultValue("15m") Duration soak) {}
