package io.protean.internal.subscription;

import io.protean.internal.options.SubscriptionSettings;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tries a held message again, or gives up on it. Either frees the next message of its aggregate. */
final class LaterAttempts {

    private static final Logger logger = LoggerFactory.getLogger(LaterAttempts.class);
    private static final Duration LONGEST_WAIT_FOR_OTHER_SUSPECTS = Duration.ofSeconds(10);
    private static final Duration BURIAL_RETRY_DELAY = Duration.ofSeconds(1);
    private static final Duration HANDOVER_POLL = Duration.ofSeconds(2);

    private final Tenure tenure;
    private final Inbox inbox;
    private final Clock clock;
    private final Failures failures;
    private final Set<String> typesAwaitingHandover = ConcurrentHashMap.newKeySet();

    LaterAttempts(Tenure tenure, Failures failures) {
        this.tenure = tenure;
        this.inbox = tenure.services().inbox();
        this.clock = tenure.services().clock();
        this.failures = failures;
    }

    void make(Delivery delivery, HeldMessage held) throws InterruptedException {
        Attempts attempts = held.attempts();
        boolean crashed = attempts.state() == Attempts.State.RUNNING;
        if (attempts.state() == Attempts.State.EXHAUSTED || (crashed && failures.usesUpRetries(attempts.count()))) {
            giveUp(delivery, held, attempts);
        } else if (delivery.triage() == Triage.Outcome.HAND_OVER) {
            awaitHandover(delivery, held);
        } else if (delivery.triage() != Triage.Outcome.HANDLE) {
            // Even a type that would be skipped now: it was held for a deployment that has not come back.
            giveUp(delivery, held, failures.unusable(delivery));
        } else if (crashed) {
            attemptAlone(delivery, held);
        } else {
            attempt(delivery, held);
        }
        delivery.done();
    }

    private void awaitHandover(Delivery delivery, HeldMessage held) throws InterruptedException {
        if (typesAwaitingHandover.add(delivery.type())) {
            logger.warn(
                    "{} is holding {} for the deployment that handles it",
                    tenure.lease().group(),
                    delivery.type());
        }
        update(held, held.attempts(), clock.instant().plus(HANDOVER_POLL));
    }

    private void attemptAlone(Delivery delivery, HeldMessage held) throws InterruptedException {
        Semaphore suspects = tenure.services().crashSuspects();
        boolean alone = suspects.tryAcquire(LONGEST_WAIT_FOR_OTHER_SUSPECTS.toMillis(), TimeUnit.MILLISECONDS);
        try {
            if (!tenure.hasEnded()) {
                attempt(delivery, held);
            }
        } finally {
            if (alone) {
                suspects.release();
            }
        }
    }

    private void attempt(Delivery delivery, HeldMessage held) throws InterruptedException {
        update(held, held.attempts().begun(), clock.instant());
        try {
            tenure.services().unitsOfWork().run(work -> {
                if (inbox.release(tenure.lease(), held, clock.instant())) {
                    tenure.subscription().receiver().receive(delivery.envelope());
                }
                return work;
            });
        } catch (LeaseLostException lost) {
            throw lost;
        } catch (Throwable failure) {
            Failures.Verdict verdict = failures.judge(delivery, held.attempts(), failure);
            update(held, verdict.attempts(), verdict.due());
        }
    }

    private void giveUp(Delivery delivery, HeldMessage held, Attempts attempts) throws InterruptedException {
        SubscriptionSettings settings = tenure.subscription().settings();
        try {
            tenure.transaction(() -> {
                if (inbox.release(tenure.lease(), held, clock.instant()) && settings.keepsDeadLetters()) {
                    inbox.bury(
                            delivery,
                            new Inbox.Burial(
                                    attempts, clock.instant(), tenure.services().replica(), settings.usesBroker()));
                }
            });
        } catch (LeaseLostException lost) {
            throw lost;
        } catch (RuntimeException failure) {
            logger.warn(
                    "{} could not be made a dead letter, and stays held: {}", delivery.messageId(), failure.toString());
            update(held, attempts, clock.instant().plus(BURIAL_RETRY_DELAY));
            return;
        }
        logger.error(
                "{} gave up on {} {} after {} attempt(s), and {}: {}",
                tenure.subscription().name(),
                delivery.type(),
                delivery.messageId(),
                attempts.count(),
                settings.keepsDeadLetters() ? "made it a dead letter" : "skipped it, since enable-dlq is off",
                attempts.cause().lines().findFirst().orElse(""));
        tenure.services().onDeadLetter().run();
    }

    private void update(HeldMessage held, Attempts attempts, Instant due) throws InterruptedException {
        tenure.persistently(() -> inbox.update(tenure.lease(), held, attempts, due));
    }
}
