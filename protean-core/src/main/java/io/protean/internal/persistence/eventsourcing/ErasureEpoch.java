package io.protean.internal.persistence.eventsourcing;

import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Loop;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Keeps this replica from using an aggregate that it loaded before an erasure rewrote its events. An erasure raises a number in
 * the database, and waits for {@link #NOTICED_WITHIN}. A load never goes by an answer that is older than that, so it holds for a
 * replica that was frozen too. The step only spares loads the query.
 */
public final class ErasureEpoch implements Loop.Step {

    public static final Duration NOTICED_WITHIN = Duration.ofSeconds(3);
    private static final Duration POLL = Duration.ofSeconds(1);

    private final LongSupplier stored;
    private final AggregateCache cache;
    private volatile Deadline confirmed = Deadline.in(Duration.ZERO);

    public ErasureEpoch(LongSupplier stored, AggregateCache cache) {
        this.stored = stored;
        this.cache = cache;
    }

    /** To be asked before anything of an aggregate is read. */
    long current() {
        if (confirmed.hasPassed()) {
            refresh();
        }
        return cache.epoch();
    }

    @Override
    public Duration run() {
        refresh();
        return POLL;
    }

    private void refresh() {
        Deadline until = Deadline.in(NOTICED_WITHIN);
        long epoch = stored.getAsLong();
        synchronized (this) {
            // A slow answer must not undo a later one.
            if (until.nanoTime() - confirmed.nanoTime() > 0) {
                cache.enter(epoch);
                confirmed = until;
            }
        }
    }
}
