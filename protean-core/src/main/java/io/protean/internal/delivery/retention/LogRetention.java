package io.protean.internal.delivery.retention;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How long the log keeps messages. A null is for ever.
 *
 * @param events those of state-stored aggregates
 */
public record LogRetention(
        @Nullable Duration commands, @Nullable Duration events) {

    public static final LogRetention FOR_EVER = new LogRetention(null, null);
}
