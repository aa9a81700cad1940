package io.protean.internal.subscription;

import io.protean.internal.loop.Loop;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.outbox.OutboxSettings;
import java.time.Clock;
import java.time.Duration;

/** Removes the outbox rows and inbox marks that nothing can ask for again, in batches that hold no lock for long. */
public record TableCleaner(Outbox outbox, Inbox inbox, OutboxSettings settings, Clock clock) implements Loop.Step {

    private static final int BATCH = 5000;
    private static final Duration FOREIGN_MARK_RETENTION = Duration.ofDays(7);

    @Override
    public Duration run() {
        boolean moreRows = outbox.prune(clock.instant().minus(settings.retention()), BATCH);
        boolean moreMarks = inbox.prune(FOREIGN_MARK_RETENTION, BATCH);
        return moreRows || moreMarks ? Duration.ZERO : settings.cleanupInterval();
    }
}
