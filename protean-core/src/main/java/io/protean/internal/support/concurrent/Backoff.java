package io.protean.internal.support.concurrent;

import io.protean.internal.support.logging.LogEvent;
import io.protean.internal.support.logging.OneLineFailure;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Spaces out the attempts at something that keeps failing, and keeps a long outage to a few log lines. */
public final class Backoff {

    private static final Logger logger = LoggerFactory.getLogger(Backoff.class);
    private static final Duration FIRST_DELAY = Duration.ofMillis(50);
    private static final Duration LONGEST_DELAY = Duration.ofSeconds(1);
    private static final int FAILURES_PER_REMINDER = 60;

    private final String activity;
    private int failures;

    public Backoff(String activity) {
        this.activity = activity;
    }

    /** Returns how long to wait before the next attempt. */
    public Duration failed(Throwable failure) {
        return failed(failure, () -> null);
    }

    /** As {@link #failed(Throwable)}. If the work has an event for its failures, that takes the stack trace. */
    Duration failed(Throwable failure, Supplier<@Nullable LogEvent> eventOfWork) {
        if (failures % FAILURES_PER_REMINDER == 0) {
            LogEvent event = eventOfWork.get();
            if (event != null) {
                event.with("attempt", failures + 1)
                        .causedBy(failures == 0 ? failure : null)
                        .log();
            }
            if (failures > 0) {
                logger.warn(
                        "{} has failed {} times in a row: {}", activity, failures + 1, StorableText.printable(failure));
            } else {
                logger.atWarn()
                        .setCause(event == null ? OneLineFailure.of(failure) : null)
                        .log("{} failed, and will be tried until it works", activity);
            }
        }
        return Every.shorter(FIRST_DELAY.multipliedBy(1L << Math.min(failures++, 10)), LONGEST_DELAY);
    }

    public void succeeded() {
        if (failures > 0) {
            logger.info("{} works again", activity);
            failures = 0;
        }
    }
}
