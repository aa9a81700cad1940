package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.control.Halt;
import io.protean.internal.delivery.control.Halts;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.model.options.Option;
import io.protean.internal.support.concurrent.Signal;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One partition's side of its subscription's circuit breaker. The partition counts its own failures, and {@link Prober} shares
 * the outcome with the others through the database.
 *
 * <p>Only a message's first failure counts. One that fails on both sides of another's success does so for reasons of its own, so
 * it uses up its retries and cannot open the breaker a second time. Those that were set aside untried count only once a message
 * besides the probe has succeeded: until then they may be the rest of the bad run, and afterwards their failing is news.
 */
final class CircuitBreaker {

    private static final Logger logger = LoggerFactory.getLogger(CircuitBreaker.class);

    private static final int MOST_PARDONS = 10_000;

    private final Assignment assignment;
    private final WorkQueue queue;
    private final String name;
    private final int threshold;
    private final Duration reset;
    private final Signal changed = new Signal();
    private final Set<String> failedInARow = new HashSet<>();
    private final Set<String> failedSinceSuccess = new HashSet<>();
    private final Set<String> pardoned = new HashSet<>();

    private volatile Halt.@Nullable OpenBreaker open;
    private boolean recovered;
    private long changes;
    private long recordedChanges;

    CircuitBreaker(Assignment assignment, WorkQueue queue) {
        this.assignment = assignment;
        this.queue = queue;
        this.name = assignment.subscription().name();
        this.threshold =
                assignment.settings().find(Option.CIRCUIT_BREAKER_THRESHOLD).orElse(0);
        this.reset = assignment.settings().get(Option.CIRCUIT_BREAKER_RESET);
        // The previous owner may have left it open.
        queue.suspend(threshold > 0);
    }

    /** Is raised when this partition has opened it. */
    Signal changed() {
        return changed;
    }

    boolean isOpen() {
        return open != null;
    }

    /** Notes a failure that would use up a retry, and returns whether it is put down to an outage instead. */
    synchronized boolean excuses(Delivery delivery, String cause, Instant now) {
        if (threshold == 0 || isOpen()) {
            return isOpen();
        }
        Attempts before = delivery.attempts();
        boolean isNews = before.cause().equals(FailureText.SET_ASIDE)
                ? recovered
                : before.count() == 0 && !FailureText.wasExcused(before.cause());
        if (failedSinceSuccess.size() < MOST_PARDONS) {
            failedSinceSuccess.add(delivery.messageId());
        }
        if (isNews) {
            failedInARow.add(delivery.messageId());
        }
        if (failedInARow.size() < threshold) {
            return false;
        }
        String headline = cause.lines().findFirst().orElse("");
        adopt(new Halt.OpenBreaker(now, now.plus(reset), headline));
        // This one is excused outright.
        pardoned.remove(delivery.messageId());
        changes++;
        changed.raise();
        logger.warn(
                "The circuit breaker of {} has opened, after {} message(s) failed in a row. It probes every {}, and no retry is"
                        + " used up meanwhile: {}",
                name,
                threshold,
                Option.spell(reset),
                headline);
        return true;
    }

    /** Whether a message that has used up its retries did so in the run of failures that opened the breaker. It says so once. */
    synchronized boolean pardons(Delivery delivery) {
        return pardoned.remove(delivery.messageId());
    }

    /** A call that began before the breaker opened says nothing about the present, so only a probe closes it. */
    void succeeded(boolean wasProbe) {
        if (threshold == 0) {
            return;
        }
        synchronized (this) {
            failedInARow.clear();
            failedSinceSuccess.clear();
            recovered = !isOpen();
            if (wasProbe && isOpen()) {
                adopt(null);
                changes++;
                logger.info("The circuit breaker of {} has closed, since a probe succeeded", name);
            }
        }
    }

    /** Records what has changed here, and takes over what the database says. Returns null if the breaker is closed. */
    Halt.@Nullable OpenBreaker synchronize() {
        Halts halts = assignment.services().halts();
        Halt.OpenBreaker own;
        long seen;
        boolean unrecorded;
        synchronized (this) {
            own = open;
            seen = changes;
            unrecorded = changes != recordedChanges;
        }
        if (unrecorded && own != null) {
            halts.openBreaker(name, own);
        } else if (unrecorded) {
            halts.closeBreaker(name);
        }
        Halt.OpenBreaker stored = halts.of(name).breaker();
        synchronized (this) {
            recordedChanges = seen;
            if (changes == seen) {
                adopt(stored);
            }
            return open;
        }
    }

    private void adopt(Halt.@Nullable OpenBreaker state) {
        if (state != null && !isOpen()) {
            recovered = false;
            pardoned.clear();
            pardoned.addAll(failedSinceSuccess);
            failedSinceSuccess.clear();
            failedInARow.clear();
        }
        open = state;
        queue.suspend(state != null);
    }
}
