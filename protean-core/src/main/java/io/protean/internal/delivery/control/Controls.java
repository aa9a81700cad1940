package io.protean.internal.delivery.control;

import static java.util.Objects.requireNonNull;

import io.protean.ResultPage;
import io.protean.Subscriptions;
import io.protean.Subscriptions.Reason;
import io.protean.exception.InvalidOperationException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.persistence.repository.CountedOnDemand;
import io.protean.internal.support.context.ApplicationClock;
import io.protean.internal.support.text.StorableText;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What an operator can do to a subscription and its held messages. It works on the database alone, so it needs no running
 * engine; {@link Subscriptions} has the promises.
 */
public record Controls(Halts halts, HeldStore store, Clock clock, ApplicationClock applicationClock) {

    private static final Logger logger = LoggerFactory.getLogger(Controls.class);
    private static final int MOST_BYTES_TO_LABEL = 16 * 1024 * 1024;

    private record View(
            long id,
            String subscription,
            String messageId,
            String type,
            String aggregate,
            @Nullable String tenant,
            int attempts,
            String cause,
            Reason reason,
            @Nullable Instant until,
            @Nullable Long behind)
            implements Subscriptions.Held {}

    private record Wait(
            Reason reason,
            @Nullable Instant until,
            @Nullable Long behind) {}

    /** Returns false if it was paused already. */
    public boolean pause(String subscription) {
        haltOf(subscription);
        boolean changed = halts.pause(subscription, clock.instant());
        if (changed) {
            logger.warn("Paused {} on request. Its messages are kept until it is resumed.", subscription);
        }
        return changed;
    }

    /** Returns false if it was not paused. */
    public boolean resume(String subscription) {
        haltOf(subscription);
        // Closing the breaker would let the messages use up their retries if the outage goes on.
        halts.scheduleProbe(subscription, clock.instant());
        boolean changed = halts.resume(subscription);
        if (changed) {
            logger.info("Resumed {} on request", subscription);
        }
        return changed;
    }

    /** A misspelt name must not look like a subscription that runs and holds nothing. */
    public Halt haltOf(String subscription) {
        Map<String, Halt> known = halts.all();
        Halt halt = known.get(requireNonNull(subscription, "subscription"));
        if (halt == null) {
            throw new ObjectNotFoundException("There is no subscription " + StorableText.printable(subscription)
                    + ". There are: " + new TreeSet<>(known.keySet()));
        }
        return halt;
    }

    public ResultPage<Subscriptions.Held> held(@Nullable String subscription, int page, int size) {
        long offset = CountedOnDemand.offsetOf(page, size);
        Map<String, Halt> halted = subscription == null ? halts.all() : Map.of(subscription, haltOf(subscription));
        List<Subscriptions.Held> items = store.list(subscription, offset, size).stream()
                .map(message -> view(message, halted.getOrDefault(message.subscription(), Halt.NONE)))
                .toList();
        return new CountedOnDemand<>(items, offset, size, () -> store.count(subscription));
    }

    public Optional<Subscriptions.Held> find(long id) {
        return store.find(id).map(message -> view(message, halts.of(message.subscription())));
    }

    public boolean retry(long id) {
        HeldStore.Waiting message = store.find(id).orElse(null);
        if (message == null) {
            return false;
        }
        String subscription = message.subscription();
        if (message.due() == null) {
            throw new InvalidOperationException("The message " + id + " must not pass an earlier one of its aggregate. "
                    + (message.letter() == null
                            ? "Retry or give up on the held message " + message.first() + " first."
                            : "Replay or purge the dead letter " + message.letter() + " first."));
        }
        if (halts.of(subscription).pausedAt() != null) {
            throw new InvalidOperationException(
                    "Nothing would try the message " + id + ", since " + subscription + " is paused. Resume it first.");
        }
        Instant now = clock.instant();
        store.makeDue(id, message.isUntriedSchedule() ? applicationClock.notAfter(now) : now);
        halts.scheduleProbe(subscription, now);
        logger.info("{} tries {} now, on request", subscription, message.messageId());
        return true;
    }

    public boolean giveUp(long id) {
        HeldStore.Waiting message = store.find(id).orElse(null);
        if (message == null) {
            return false;
        }
        Label label = labelOf(message);
        boolean found = store.giveUp(id, label, "An operator gave up on the message", clock.instant());
        if (found) {
            logger.warn(
                    "{} gave up on {} {} on request, and made it a dead letter",
                    message.subscription(),
                    label.type(),
                    message.messageId());
        }
        return found;
    }

    private Subscriptions.Held view(HeldStore.Waiting message, Halt halt) {
        Label label = labelOf(message);
        Wait wait = waitOf(message, halt);
        // An attempt is counted and given a cause before it starts, in case it ends the process.
        boolean running = message.attempts().state() == Attempts.State.RUNNING;
        return new View(
                message.id(),
                message.subscription(),
                message.messageId(),
                label.type(),
                label.aggregate(),
                label.tenant(),
                message.attempts().count() - (running ? 1 : 0),
                running ? "" : message.attempts().cause().lines().findFirst().orElse(""),
                wait.reason(),
                wait.until(),
                wait.behind());
    }

    private Wait waitOf(HeldStore.Waiting message, Halt halt) {
        Instant due = message.due();
        if (due == null) {
            return message.letter() == null
                    ? new Wait(Reason.BEHIND_MESSAGE, null, message.first())
                    : new Wait(Reason.BEHIND_DEAD_LETTER, null, message.letter());
        }
        if (message.isUntriedSchedule() && due.isAfter(applicationClock.now())) {
            return new Wait(Reason.SCHEDULED, due, null);
        }
        if (halt.pausedAt() != null) {
            return new Wait(Reason.PAUSED, null, null);
        }
        if (message.attempts().state() == Attempts.State.RUNNING) {
            return new Wait(Reason.RUNNING, null, null);
        }
        if (halt.breaker() != null) {
            return new Wait(Reason.CIRCUIT_OPEN, halt.breaker().nextProbe(), null);
        }
        if (!message.attempts().cause().isEmpty()) {
            return new Wait(Reason.RETRY, due, null);
        }
        // Nothing but a handover puts off a message that has not failed.
        boolean putOff = !message.scheduled() && due.isAfter(clock.instant());
        return putOff ? new Wait(Reason.OTHER_DEPLOYMENT, null, null) : new Wait(Reason.READY, due, null);
    }

    private Label labelOf(HeldStore.Waiting message) {
        return Optional.ofNullable(message.body())
                .or(() -> store.body(message.id(), MOST_BYTES_TO_LABEL))
                .map(Label::of)
                .orElse(Label.UNREADABLE);
    }
}
