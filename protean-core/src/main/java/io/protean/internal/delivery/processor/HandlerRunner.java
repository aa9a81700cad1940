package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.FailureKind;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.context.MessageContext;
import java.util.Iterator;
import java.util.List;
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

    /** The tenant is set before the session opens. A message's actor stays until its changes have been flushed. */
    private Outcome transact(List<Delivery> deliveries, Progress progress) {
        try (var tenant = MessageContext.NOBODY
                        .withTenant(deliveries.get(0).tenant())
                        .enter();
                Transaction transaction = new Transaction(progress)) {
            Throwable thrown = inbox.attempt(work -> transaction.run(deliveries, work));
            return new Outcome(
                    transaction.calls,
                    thrown == null ? null : services.identities().explain(thrown, transaction.actor),
                    transaction.origin,
                    null);
        }
    }

    private final class Transaction implements AutoCloseable {

        private final Progress progress;
        private MessageContext.Scope user = MessageContext.Scope.NONE;
        private @Nullable String actor;
        private FailureKind.Origin origin = FailureKind.Origin.ENGINE;
        private int calls;

        Transaction(Progress progress) {
            this.progress = progress;
        }

        void run(List<Delivery> deliveries, UnitOfWork work) {
            if (!services.settings().synchronousCommit()
                    && deliveries.stream().allMatch(Delivery::comesAgainAfterCrash)) {
                work.hooks().redoneAfterCrash();
            }
            for (Iterator<Delivery> taken = inbox.take(deliveries).iterator(); taken.hasNext(); ) {
                call(taken.next(), work);
                if (taken.hasNext()) {
                    work.settleAndClear();
                }
            }
            progress.committing(work);
        }

        /** Signs the last message's actor out. */
        @Override
        public void close() {
            user.close();
            user = MessageContext.Scope.NONE;
        }

        private void call(Delivery delivery, UnitOfWork work) {
            progress.calling(delivery);
            calls++;
            try {
                close();
                actor = delivery.message().read().metadata().actor();
                user = services.identities().runAs(actor);
                observer.receive(delivery, work);
                origin = FailureKind.Origin.COMMIT;
            } catch (Throwable failure) {
                origin = services.diagnostics().originOfFailure();
                throw failure;
            }
        }
    }
}
