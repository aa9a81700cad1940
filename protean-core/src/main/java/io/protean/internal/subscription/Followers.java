package io.protean.internal.subscription;

import io.protean.internal.logging.OneLineFailure;
import io.protean.internal.work.UnitOfWork;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Handles the messages that were held only because an earlier one of their aggregate was. Taking them one round trip
 * through the scheduler at a time, a busy aggregate would never catch up.
 */
record Followers(Tenure tenure, Failures failures) {

    private static final Logger logger = LoggerFactory.getLogger(Followers.class);

    /** Goes on until one fails. That one is then the first of its aggregate, and is scheduled like any other. */
    void handle(List<Delivery> followers) throws InterruptedException {
        List<Delivery> ready = followers.stream()
                .takeWhile(follower -> follower.triage() == Triage.Outcome.HANDLE)
                .toList();
        if (tenure.subscription().batched() && ready.size() > 1 && !tenure.hasEnded()) {
            Throwable failure = tenure.attempt(work -> ready.forEach(follower -> {
                releaseAndReceive(tenure, follower, work);
                work.settleAndClear();
            }));
            if (failure == null) {
                return;
            }
            logger.debug(
                    "A batch of {} failed, and is redone one by one",
                    tenure.subscription().name(),
                    OneLineFailure.of(failure));
        }
        for (Delivery follower : ready) {
            Throwable failure =
                    tenure.hasEnded() ? null : tenure.attempt(work -> releaseAndReceive(tenure, follower, work));
            if (failure != null) {
                Failures.Verdict verdict = failures.judge(follower, Attempts.NONE, failure);
                tenure.update(follower, verdict.attempts(), verdict.due());
                return;
            }
        }
    }

    static void releaseAndReceive(Tenure tenure, Delivery held, UnitOfWork work) {
        if (tenure.release(held)) {
            tenure.reports().receive(held, work);
        }
    }
}
