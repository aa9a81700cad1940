package io.protean.internal.broker;

import io.protean.spi.Broker;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A broker that this process uses.
 *
 * @param retention how long acknowledged entries stay on streams that are shared with other services; null for ever
 */
public record NamedBroker(
        String name, Broker broker, @Nullable Duration retention) {}
