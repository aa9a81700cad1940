package io.protean.internal.subscription;

import io.protean.internal.idempotency.IdempotencyKeys;
import io.protean.internal.loop.Loop;
import io.protean.internal.outbox.OutboxSettings;
import java.time.Duration;

/** Removes the outbox rows, inbox marks and idempotency keys that nothing can ask for again, in batches that hold no lock for long. */
public record TableCleaner(EngineServices services, IdempotencyKeys keys, OutboxSettings settings)
        implements Loop.Step {

    private static final int BATCH = 5000;

    @Override
    public Duration run() {
        boolean moreRows = services.outbox().prune(services.clock().instant().minus(settings.retention()), BATCH);
        boolean moreMarks = services.inbox().prune(services.settings().inboxRetention(), BATCH);
        boolean moreKeys = keys.prune(BATCH);
        return moreRows || moreMarks || moreKeys ? Duration.ZERO : settings.cleanupInterval();
    }
}
