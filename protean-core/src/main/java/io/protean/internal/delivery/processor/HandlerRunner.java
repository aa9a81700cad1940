package io.protean.internal.delivery.processor;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.FailureKind;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** Runs the handler on messages in one transaction, which also marks them as handled. */
final class HandlerRunner implements AutoCloseable {

    private final EngineServices services;
    private final PartitionInbox inbox;
    private final DeliveryObserver observer;
    private final @Nullable HandlerThreads timed;

    /** Is told how far a transaction has come. Each method may throw to end it. */
    interface Progress {

        Progress UNWATCHED = new Progress() {};

        default void calling(Delivery delivery) {}

        default void committing(UnitOfWork work) {}
    }

    HandlerRunner(Assignment assignment, WorkQueue queue, PartitionInbox inbox, DeliveryObserver observer) {
        this.services = assignment.services();
        this.inbox = inbox;
        this.observer = observer;
        this.timed = assignment
                .settings()
                .handlerTimeout()
                .map(limit -> new HandlerThreads(assignment, limit, queue, inbox))
                .orElse(null);
    }

    Outcome run(List<Delivery> deliveries) throws InterruptedException {
        return timed == null
                ? transact(deliveries, Progress.UNWATCHED)
                : timed.run(progress -> transact(deliveries, progress));
    }

    /** Runs more of the application's code for a message, under the same time limit. */
    void withinLimit(Delivery delivery, Runnable code) throws InterruptedException {
        if (timed == null) {
            code.run();
            return;
        }
        timed.run(progress -> {
            progress.calling(delivery);
            code.run();
            return new Outcome(0, null, FailureKind.Origin.HANDLER, null);
        });
    }

    @Override
    public void close() {
        if (timed != null) {
            timed.close();
        }
    }

    private Outcome transact(List<Delivery> deliveries, Progress progress) {
        AtomicReference<FailureKind.Origin> origin = new AtomicReference<>(FailureKind.Origin.ENGINE);
        AtomicInteger calls = new AtomicInteger();
        Throwable thrown = inbox.attempt(work -> {
            if (!services.settings().synchronousCommit()
                    && deliveries.stream().allMatch(Delivery::comesAgainAfterCrash)) {
                work.hooks().redoneAfterCrash();
            }
            for (Iterator<Delivery> taken = inbox.take(deliveries).iterator(); taken.hasNext(); ) {
                Delivery next = taken.next();
                progress.calling(next);
                calls.incrementAndGet();
                try {
                    observer.receive(next, work);
                    origin.set(FailureKind.Origin.COMMIT);
                } catch (Throwable failure) {
                    origin.set(services.diagnostics().originOfFailure());
                    throw failure;
                }
                if (taken.hasNext()) {
                    work.settleAndClear();
                }
            }
            progress.committing(work);
        });
        return new Outcome(calls.get(), thrown, requireNonNull(origin.get()), null);
    }
}
