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
import io.protean.internal.model.options.Option;
import io.protean.internal.support.concurrent.Loop;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** What a partition's workers run. Fresh or held, alone or in a batch, a message takes one way: attempt, decide, save. */
final class MessageProcessor implements Loop.Step {

    private static final Duration LONGEST_WAIT_FOR_OTHER_SUSPECTS = Duration.ofSeconds(10);
    private static final Duration DEAD_LETTER_RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration HANDOVER_POLL = Duration.ofSeconds(2);
    private static final Attempts SET_ASIDE = new Attempts(0, Attempts.State.WAITING, FailureText.SET_ASIDE);

    private final Assignment assignment;
    private final EngineServices services;
    private final WorkQueue queue;
    private final PartitionInbox inbox;
    private final RetryPolicy policy;
    private final FailureClassifier classifier;
    private final DeliveryObserver observer;
    private final HandlerRunner runner;
    private final CircuitBreaker breaker;
    private final AtomicLong probes = new AtomicLong();
    private final Map<Integer, AtomicInteger> suspectsLeft = new HashMap<>();

    MessageProcessor(Assignment assignment, WorkQueue queue, PartitionInbox inbox, CircuitBreaker breaker) {
        this.breaker = breaker;
        this.assignment = assignment;
        this.services = assignment.services();
        this.queue = queue;
        this.inbox = inbox;
        this.policy = RetryPolicy.of(assignment.settings());
        this.classifier = new FailureClassifier(assignment.settings().noRetryFor(), services.diagnostics());
        this.observer = new DeliveryObserver(assignment);
        this.runner = new HandlerRunner(assignment, queue, inbox, observer);
        int suspects = assignment.lease().afterCrash() ? assignment.settings().window() : 0;
        assignment.lease().feeds().forEach(feed -> suspectsLeft.put(feed.id(), new AtomicInteger(suspects)));
    }

    @Override
    public Duration run() throws InterruptedException {
        List<Job> jobs = queue.take();
        if (jobs.isEmpty()) {
            return Loop.UNTIL_SIGNALLED;
        }
        process(jobs);
        return Duration.ZERO;
    }

    @Override
    public Duration longestStep() {
        return Loop.UNLIMITED;
    }

    /** Deals with what has been taken from the queue. Under an open circuit breaker, fresh messages are only held. */
    void process(List<Job> jobs) throws InterruptedException {
        process(jobs, false);
    }

    /** Tries a message in spite of an open circuit breaker, and returns whether it has reached the handler. */
    boolean probe(Job job) throws InterruptedException {
        long before = probes.get();
        process(List.of(job), true);
        return probes.get() != before;
    }

    /** It is called once the workers have ended. */
    void close() {
        runner.close();
    }

    private void process(List<Job> jobs, boolean asProbe) throws InterruptedException {
        int settled = 0;
        try {
            settled = jobs.get(0).isHeld() ? resume(jobs.get(0)) : handleInOrder(jobs, asProbe);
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
    }

    /** Returns how many of the messages a committed transaction has handled or held. */
    private int handleInOrder(List<Job> jobs, boolean asProbe) throws InterruptedException {
        Outcome ofBatch = mayShareTransaction(jobs)
                ? attempt(jobs.stream().map(Job::delivery).toList())
                : null;
        if (ofBatch != null) {
            if (ofBatch.failure() == null) {
                return jobs.size();
            }
            observer.batchFailed(ofBatch.failure());
        }
        int settled = 0;
        while (settled < jobs.size() && !queue.isClosed()) {
            Job job = jobs.get(settled++);
            boolean halted = breaker.isOpen() && !asProbe;
            if (mustBeHeldFirst(job)) {
                holdUntried(job.delivery());
            } else if (halted && !job.isHeld()) {
                inbox.save(job.delivery(), SET_ASIDE, services.clock().instant());
            } else if (halted || (!handle(job.delivery(), ofBatch) && job.isHeld())) {
                // The rest wait behind it. A fresh message learns that from its claim.
                break;
            }
        }
        return settled;
    }

    /** Returns whether the handler has committed. A call that ran out of time in the batch is not made to do so again. */
    private boolean handle(Delivery delivery, @Nullable Outcome ofBatch) throws InterruptedException {
        Outcome outcome = ofBatch != null && ofBatch.ranOutOfTimeOn(delivery) ? ofBatch : attempt(List.of(delivery));
        Throwable failure = outcome.failure();
        Instant now = services.clock().instant();
        Attempts before = delivery.attempts();
        if (failure == null) {
            if (FailureText.freeRetriesIn(before.cause()) > 0) {
                classifier.succeededAfter(before.cause(), now);
            }
            return outcome.calls() > 0;
        }

        String cause = FailureText.of(failure);
        FailureKind kind = classifier.classify(failure, outcome.origin(), cause, now);
        RetryPolicy.Decision decision = policy.decide(
                before, kind, cause, now, ThreadLocalRandom.current().nextDouble());
        if (decision.attempts().count() == before.count()) {
            inbox.noteFreeFailure(failure);
        } else if (kind != FailureKind.FATAL && breaker.excuses(delivery, cause, now)) {
            decision = RetryPolicy.excused(before.count(), cause, now);
        }
        int count = decision.attempts().count();
        // The error hook may call the same partner.
        runner.withinLimit(delivery, () -> observer.failed(delivery, failure, count));
        inbox.save(delivery, decision.attempts(), decision.due());
        return false;
    }

    private Outcome attempt(List<Delivery> deliveries) throws InterruptedException {
        boolean isProbe = breaker.isOpen();
        Outcome outcome = runner.run(deliveries);
        if (outcome.calls() > 0 && isProbe) {
            probes.incrementAndGet();
        }
        if (outcome.calls() > 0 && outcome.failure() == null) {
            breaker.succeeded(isProbe);
        }
        return outcome;
    }

    /** Deals with a held message that is due, which frees the next one of its aggregate unless it fails again. */
    private int resume(Job job) throws InterruptedException {
        Delivery held = job.delivery();
        if (policy.isExhausted(held.attempts())) {
            giveUpUnlessPardoned(job);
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
                if (handle(held, null)) {
                    // One round trip through the scheduler for each, and a busy aggregate would never catch up.
                    handleInOrder(job.followers(), false);
                }
            }
        } finally {
            if (alone) {
                services.crashSuspects().release();
            }
        }
    }

    /** The last of its retries may have gone on the outage that has opened the breaker since. */
    private void giveUpUnlessPardoned(Job job) throws InterruptedException {
        Delivery held = job.delivery();
        Attempts attempts = held.attempts();
        if (breaker.pardons(held)) {
            RetryPolicy.Decision again = RetryPolicy.excused(
                    attempts.count() - 1, attempts.cause(), services.clock().instant());
            inbox.save(held, again.attempts(), again.due());
        } else {
            giveUp(held, attempts);
        }
    }

    private void giveUp(Delivery held, Attempts attempts) throws InterruptedException {
        Instant now = services.clock().instant();
        boolean holds = assignment.settings().get(Option.HOLD_AGGREGATE) && held.hasAggregate();
        Inbox.GivingUp circumstances = new Inbox.GivingUp(
                attempts, now, services.replica(), assignment.settings().usesBroker(), holds);
        Throwable failure =
                inbox.giveUp(held, circumstances, assignment.settings().keepsDeadLetters());
        if (failure == null) {
            observer.gaveUp(held, attempts, holds);
        } else {
            observer.couldNotGiveUp(held, failure);
            inbox.noteFreeFailure(failure);
            inbox.save(held, attempts, now.plus(DEAD_LETTER_RETRY_DELAY));
        }
    }

    private void holdUntried(Delivery fresh) throws InterruptedException {
        // The cause is noted now, in case the broker loses the entry before it has been copied.
        // That of a topic's record is known only now.
        boolean isUnusable = fresh.message().oversized()
                || (!fresh.message().isReadable() && assignment.services().isTopic(fresh.feed()));
        Attempts attempts = isUnusable ? observer.unusable(fresh) : Attempts.NONE;
        if (inbox.save(fresh, attempts, services.clock().instant())) {
            suspectsLeft(fresh).decrementAndGet();
        }
    }

    /** After a crash, a held message that ends the process could not be singled out of a batch, and would end it again and again. */
    private boolean mayShareTransaction(List<Job> jobs) {
        return jobs.size() > 1
                && !breaker.isOpen()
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
