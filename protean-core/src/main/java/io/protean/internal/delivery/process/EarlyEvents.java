package io.protean.internal.delivery.process;

import io.protean.exception.ExpectedVersionException;
import io.protean.internal.delivery.inbox.FailureKind;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/**
 * The events that reach an instance before the one that starts it. Aggregates' events arrive in no order, so these may
 * well have happened afterwards. They are handled in the transaction of the start, which keeps them ahead of later ones.
 */
final class EarlyEvents {
    /** After this many failures that might have passed, or one of another kind, early events are tried on their own. */
    private static final int STRIKES = 5;

    private final ProcessServices services;
    private final boolean failWithStart;
    private final Map<ProcessStore.Key, Integer> strikes = new ConcurrentHashMap<>();

    /**
     * Starts with no failure on record.
     *
     * @param failWithStart whether an early event's failure is the start's too. That is so if it reaches a caller, and if
     *     no later event may pass one that has failed
     */
    EarlyEvents(ProcessServices services, boolean failWithStart) {
        this.services = services;
        this.failWithStart = failWithStart;
    }

    void keep(ProcessStore.Key key, Envelope event) {
        services.store().keepEarlyEvent(key, event.bodyAsBelieved(services.mapper()));
    }

    void handleAfter(Envelope start, ProcessStore.Key key, UnitOfWork work, Consumer<Envelope> handle) {
        for (Optional<byte[]> kept = services.store().takeEarlyEvent(key);
                kept.isPresent();
                kept = services.store().takeEarlyEvent(key)) {
            Envelope early = services.payloads().open(kept.get(), "");
            if (early.precedesInItsStream(start)) {
                continue;
            }
            if (strikes.getOrDefault(key, 0) >= STRIKES) {
                services.scheduler().add(work, key.manager(), early.metadata().id(), early.body(), Instant.MIN);
            } else {
                handleOrStartOver(early, key, handle);
            }
        }
        work.hooks().afterCommit(() -> strikes.remove(key));
    }

    /** A failure must not be put down to the start. That runs again, and leaves each early event its own retries. */
    private void handleOrStartOver(Envelope early, ProcessStore.Key key, Consumer<Envelope> handle) {
        try {
            handle.accept(early);
        } catch (Throwable failure) {
            // Whose connection was lost is not known here, so the benefit of the doubt is given a few times.
            FailureKind kind = FailureKind.of(failure, FailureKind.Origin.COMMIT, () -> false);
            if (failWithStart || kind == FailureKind.OUTAGE || kind == FailureKind.LOCK_WAIT) {
                throw failure;
            }
            strikes.merge(key, kind == FailureKind.MESSAGE ? STRIKES : 1, Integer::sum);
            throw new ExpectedVersionException("An event that came before the start failed, and will be tried again");
        }
    }
}
