package io.protean.internal.subscription;

import io.protean.internal.loop.Backoff;
import io.protean.internal.loop.Signal;

/**
 * What the threads that work under one lease share.
 *
 * @param retriesChanged raised when a message has been held, or an attempt at one is over
 * @param whenEnded tells the lease keeper that these threads should be wound up
 */
record Tenure(
        Lease lease,
        Subscription subscription,
        EngineServices services,
        WorkQueue queue,
        Signal retriesChanged,
        Signal whenEnded) {

    /** Starts nothing more. What was read and not handled is left to the next owner. */
    void end() {
        queue.close();
        whenEnded.raise();
    }

    boolean hasEnded() {
        return queue.isClosed();
    }

    /**
     * Commits the engine's own bookkeeping, through an outage of any length. Going on without it could let a later
     * message pass this one, so it gives up only when the tenure ends.
     */
    void persistently(Runnable bookkeeping) throws InterruptedException {
        Backoff backoff = new Backoff("Recording the progress of " + subscription.name());
        while (true) {
            try {
                transaction(bookkeeping);
                backoff.succeeded();
                return;
            } catch (LeaseLostException lost) {
                throw lost;
            } catch (RuntimeException failure) {
                if (hasEnded()) {
                    throw new LeaseLostException(lease);
                }
                Thread.sleep(backoff.failed(failure).toMillis());
            }
        }
    }

    void transaction(Runnable bookkeeping) {
        services.unitsOfWork().provider().execute(work -> {
            bookkeeping.run();
            return work;
        });
    }
}
