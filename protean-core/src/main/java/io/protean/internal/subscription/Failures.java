package io.protean.internal.subscription;

import io.protean.internal.logging.Channel;
import io.protean.internal.logging.OneLineFailure;
import io.protean.internal.options.Option;
import io.protean.internal.reflect.Causes;
import io.protean.internal.validation.StorableText;
import io.protean.internal.work.Blame;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what a failed attempt costs its message, and when the next one is due. */
record Failures(Subscription subscription, Clock clock, Reports reports) {

    private static final Logger logger = LoggerFactory.getLogger(Failures.class);
    private static final Duration BLAMELESS_DELAY = Duration.ofMillis(200);
    private static final int MAX_CAUSE_LENGTH = 16_000;

    record Verdict(Attempts attempts, Instant due) {}

    Verdict judge(Delivery delivery, Attempts before, Throwable failure) {
        return reports.failed(delivery, failure, () -> verdictOn(delivery, before, failure));
    }

    private Verdict verdictOn(Delivery delivery, Attempts before, Throwable failure) {
        String cause = describe(failure);
        if (Blame.isBlameless(failure) && !isNotWorthRetrying(failure)) {
            logger.info(
                    "{} will try {} {} again, with no retry used up: {}",
                    subscription.name(),
                    delivery.type(),
                    delivery.messageId(),
                    StorableText.printable(failure));
            return new Verdict(new Attempts(before.count(), Attempts.State.WAITING, cause), in(BLAMELESS_DELAY));
        }
        int count = before.count() + 1;
        logger.atWarn()
                .setCause(OneLineFailure.unlessRefusal(failure))
                .log(
                        "{} failed on {} {} in attempt {}: {}",
                        subscription.name(),
                        delivery.type(),
                        delivery.messageId(),
                        count,
                        StorableText.printable(failure));
        callErrorHook(delivery, failure);
        return usesUpRetries(count) || isNotWorthRetrying(failure)
                ? new Verdict(new Attempts(count, Attempts.State.EXHAUSTED, cause), clock.instant())
                : new Verdict(new Attempts(count, Attempts.State.WAITING, cause), nextAttempt());
    }

    boolean usesUpRetries(int attempts) {
        return attempts > subscription.settings().get(Option.MAX_RETRIES);
    }

    /** Says why a message cannot be given to the handler at all. */
    Attempts unusable(Delivery delivery) {
        try {
            delivery.envelope();
        } catch (RuntimeException unreadable) {
            if (subscription.settings().usesBroker()) {
                Channel.REDIS
                        .error("broker.redis.deserialize_failed")
                        .with("stream", delivery.feed().stream())
                        .with("message_id", delivery.messageId())
                        .causedBy(unreadable)
                        .log();
            }
            return new Attempts(1, Attempts.State.EXHAUSTED, describe(unreadable));
        }
        return new Attempts(
                1,
                Attempts.State.EXHAUSTED,
                "No deployment of " + subscription.name() + " handles " + delivery.type() + ", only "
                        + new TreeSet<>(subscription.receiver().types())
                        + ". Deploy one that does, and replay the message.");
    }

    private void callErrorHook(Delivery delivery, Throwable failure) {
        try {
            subscription.receiver().failed(delivery.envelope(), failure);
        } catch (Throwable hookFailure) {
            Channel.ENGINE
                    .error("engine.error_handler_failed")
                    .with("subscription", subscription.name())
                    .causedBy(hookFailure)
                    .log();
        }
    }

    private boolean isNotWorthRetrying(Throwable failure) {
        return Causes.of(failure)
                .anyMatch(cause ->
                        subscription.settings().noRetryFor().stream().anyMatch(type -> type.isInstance(cause)));
    }

    /** Recovery passes lie on a grid of the clock, so they are the same whichever replica makes them. */
    private Instant nextAttempt() {
        Instant earliest = in(subscription.settings().get(Option.RETRY_DELAY));
        return subscription
                .settings()
                .find(Option.RECOVERY_INTERVAL)
                .map(Duration::toMillis)
                .map(interval -> Instant.ofEpochMilli((earliest.toEpochMilli() / interval + 1) * interval))
                .orElse(earliest);
    }

    private Instant in(Duration delay) {
        return clock.instant().plus(delay);
    }

    /** The first line names the exception and its root cause, and the stack trace follows. */
    private static String describe(Throwable failure) {
        List<Throwable> causes = Causes.of(failure).toList();
        String summary =
                causes.size() == 1 ? failure.toString() : failure + ", caused by " + causes.get(causes.size() - 1);
        StringWriter trace = new StringWriter();
        failure.printStackTrace(new PrintWriter(trace));
        return Stream.concat(
                        Stream.of(shortened(summary, MAX_CAUSE_LENGTH / 8)),
                        shortened(trace.toString(), MAX_CAUSE_LENGTH).lines())
                .map(line -> StorableText.printable(line.replace("\t", "    ")))
                .collect(Collectors.joining("\n"));
    }

    private static String shortened(String text, int length) {
        return text.length() <= length ? text : text.substring(0, length) + "...";
    }
}
