package io.protean.internal.delivery.processor;

import static java.util.Objects.requireNonNull;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.inbox.FailureKind;
import io.protean.internal.delivery.inbox.Inbox;
import io.protean.internal.delivery.inbox.LeaseLostException;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.support.concurrent.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** What a partition's workers run. Fresh or held, alone or in a batch, a message takes one way: attempt, decide, save. */
final class MessageProcessor implements Loop.Step {

    private static final Duration LONGEST_WAIT_FOR_OTHER_SUSPECTS = Duration.ofSeconds(10);
    private static final Duration DEAD_LETTER_RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration HANDOVER_POLL = Duration.ofSeconds(2);

    private final Assignment assignment;
    private final EngineServices services;
    private final WorkQueue queue;
    private final PartitionInbox inbox;
    private final RetryPolicy policy;
    private final FailureClassifier classifier;
    private final DeliveryObserver observer;
    private final Map<Integer, AtomicInteger> suspectsLeft = new HashMap<>();

    private record Failure(Throwable thrown, FailureKind.Origin origin) {}

    MessageProcessor(Assignment assignment, WorkQueue queue, PartitionInbox inbox) {
        this.assignment = assignment;
        this.services = assignment.services();
        this.queue = queue;
        this.inbox = inbox;
        this.policy = RetryPolicy.of(assignment.settings());
        this.classifier = new FailureClassifier(assignment.settings().noRetryFor(), services.diagnostics());
        this.observer = new DeliveryObserver(assignment);
        int suspects = assignment.lease().afterCrash() ? assignment.settings().window() : 0;
        assignment.lease().feeds().forEach(feed -> suspectsLeft.put(feed.id(), new AtomicInteger(suspects)));
    }

    @Override
    public Duration run() throws InterruptedException {
        List<Job> jobs = queue.take();
        if (jobs.isEmpty()) {
            return Loop.UNTIL_SIGNALLED;
        }
        int settled = 0;
        try {
            settled = jobs.get(0).isHeld() ? resume(jobs.get(0)) : handleInOrder(jobs);
            jobs.subList(0, settled).forEach(job -> job.whenSettled().run());
        } catch (LeaseLostException lost) {
            queue.close();
        } finally {
            if (settled < jobs.size()) {
                // Whatever the reason, later messages of these aggregates must not pass. The next lease reads them
                // again.
                queue.close();
            }
            queue.finished(jobs);
        }
        return Duration.ZERO;
    }

    @Override
    public Duration longestStep() {
        return Loop.UNLIMITED;
    }

    /** Returns how many of the messages a committed transaction has handled or held. */
    private int handleInOrder(List<Job> jobs) throws InterruptedException {
        if (mayShareTransaction(jobs)) {
            Failure failure = attempt(jobs.stream().map(Job::delivery).toList());
            if (failure == null) {
                return jobs.size();
            }
            observer.batchFailed(failure.thrown());
        }
        int settled = 0;
        while (settled < jobs.size() && !queue.isClosed()) {
            Job job = jobs.get(settled++);
            if (mustBeHeldFirst(job)) {
                holdUntried(job.delivery());
            } else if (!handle(job.delivery()) && job.isHeld()) {
                // The rest wait behind it. A fresh message learns that from its claim.
                break;
            }
        }
        return settled;
    }

    /** Returns whether the handler has committed. */
    private boolean handle(Delivery delivery) throws InterruptedException {
        Failure failure = attempt(List.of(delivery));
        Instant now = services.clock().instant();
        Attempts before = delivery.attempts();
        if (failure == null) {
            if (FailureText.freeRetriesIn(before.cause()) > 0) {
                classifier.succeededAfter(before.cause(), now);
            }
            return true;
        }
        String cause = FailureText.of(failure.thrown());
        FailureKind kind = classifier.classify(failure.thrown(), failure.origin(), cause, now);
        RetryPolicy.Decision decision = policy.decide(
                before, kind, cause, now, ThreadLocalRandom.current().nextDouble());
        if (decision.attempts().count() == before.count()) {
            inbox.noteFreeFailure(failure.thrown());
        }
        observer.failed(delivery, failure.thrown(), decision.attempts().count());
        inbox.save(delivery, decision.attempts(), decision.due());
        return false;
    }

    /** Runs the handler on messages in one transaction, which also marks them as handled. Returns null if that has committed. */
    private @Nullable Failure attempt(List<Delivery> deliveries) {
        AtomicReference<FailureKind.Origin> origin = new AtomicReference<>(FailureKind.Origin.ENGINE);
        Throwable thrown = inbox.attempt(work -> {
            if (!services.settings().synchronousCommit()
                    && deliveries.stream().allMatch(Delivery::comesAgainAfterCrash)) {
                work.hooks().redoneAfterCrash();
            }
            for (Iterator<Delivery> taken = inbox.take(deliveries).iterator(); taken.hasNext(); ) {
                try {
                    observer.receive(taken.next(), work);
                    origin.set(FailureKind.Origin.COMMIT);
                } catch (Throwable failure) {
                    origin.set(services.diagnostics().originOfFailure());
                    throw failure;
                }
                if (taken.hasNext()) {
                    work.settleAndClear();
                }
            }
        });
        return thrown == null ? null : new Failure(thrown, requireNonNull(origin.get()));
    }

    /** Deals with a held message that is due, which frees the next one of its aggregate unless it fails again. */
    private int resume(Job job) throws InterruptedException {
        Delivery held = job.delivery();
        if (policy.isExhausted(held.attempts())) {
            giveUp(held, held.attempts());
            return 1;
        }
        switch (job.route()) {
            case HANDLE -> retry(job);
            case SKIP -> inbox.drop(held);
            case HAND_OVER -> {
                observer.awaitingHandover(held);
                boolean untriedSchedule = held.feed().kind() == Feed.Kind.SCHEDULE
                        && held.attempts().equals(Attempts.NONE);
                Instant now = untriedSchedule
                        ? services.applicationClock().now()
                        : services.clock().instant();
                inbox.save(held, held.attempts(), now.plus(HANDOVER_POLL));
            }
            // A message that is held and unwanted was waiting for a deployment that has not come back.
            case UNWANTED, REJECT -> giveUp(held, observer.unusable(held));
        }
        return 1;
    }

    private void retry(Job job) throws InterruptedException {
        Delivery held = job.delivery();
        boolean alone = held.attempts().state() == Attempts.State.RUNNING
                && services.crashSuspects()
                        .tryAcquire(LONGEST_WAIT_FOR_OTHER_SUSPECTS.toMillis(), TimeUnit.MILLISECONDS);
        try {
            if (!queue.isClosed()) {
                inbox.save(held, held.attempts().begun(), services.clock().instant());
                observer.retrying(held);
                if (handle(held)) {
                    // One round trip through the scheduler for each, and a busy aggregate would never catch up.
                    handleInOrder(job.followers());
                }
            }
        } finally {
            if (alone) {
                services.crashSuspects().release();
            }
        }
    }

    private void giveUp(Delivery held, Attempts attempts) throws InterruptedException {
        Instant now = services.clock().instant();
        Inbox.GivingUp circumstances = new Inbox.GivingUp(
                attempts, now, services.replica(), assignment.settings().usesBroker());
        Throwable failure =
                inbox.giveUp(held, circumstances, assignment.settings().keepsDeadLetters());
        if (failure == null) {
            observer.gaveUp(held, attempts);
        } else {
            observer.couldNotGiveUp(held, failure);
            inbox.noteFreeFailure(failure);
            inbox.save(held, attempts, now.plus(DEAD_LETTER_RETRY_DELAY));
        }
    }

    private void holdUntried(Delivery fresh) throws InterruptedException {
        // The cause is noted now, in case the broker loses the entry before it has been copied.
        Attempts attempts = fresh.message().oversized() ? observer.unusable(fresh) : Attempts.NONE;
        if (inbox.save(fresh, attempts, services.clock().instant())) {
            suspectsLeft(fresh).decrementAndGet();
        }
    }

    /** After a crash, a held message that ends the process could not be singled out of a batch, and would end it again and again. */
    private boolean mayShareTransaction(List<Job> jobs) {
        return jobs.size() > 1
                && assignment.subscription().batched()
                && !(jobs.get(0).isHeld() && (assignment.lease().afterCrash() || queue.isClosed()))
                && jobs.stream().noneMatch(this::mustBeHeldFirst);
    }

    /**
     * First attempts are not counted beforehand, for speed. So after a crash, the messages that the previous owner may have had in
     * hand are held, and each attempt at those is. So is whatever is not simply to be handled.
     */
    private boolean mustBeHeldFirst(Job job) {
        Delivery delivery = job.delivery();
        boolean suspect = delivery.position() <= delivery.feed().head()
                && suspectsLeft(delivery).get() > 0;
        return !job.isHeld() && (suspect || job.route() != MessageRouter.Route.HANDLE);
    }

    private AtomicInteger suspectsLeft(Delivery delivery) {
        return requireNonNull(suspectsLeft.get(delivery.feed().id()));
    }
}
