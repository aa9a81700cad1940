package io.protean.internal.delivery.projection;

import io.protean.internal.delivery.subscription.Receiver;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.handling.history.HistoryReader;
import io.protean.internal.model.message.LoggedEvent;
import io.protean.internal.persistence.unitofwork.CommitWatch;
import io.protean.internal.support.concurrent.Deadline;
import io.protean.internal.support.concurrent.Every;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Waits until projectors have handled what has committed. */
public record EventWait(HandledEvents handled, HistoryReader history) {
    private static final Duration FIRST_POLL = Duration.ofMillis(2);
    private static final Duration LONGEST_POLL = Duration.ofMillis(50);

    boolean await(List<Subscription> projectors, CommitWatch watch, Duration timeout) {
        Deadline deadline = Deadline.in(timeout);
        List<LoggedEvent> events = Stream.concat(
                        watch.events().stream(),
                        watch.repeats().stream()
                                .flatMap(repeat ->
                                        history.eventsCorrelatedWith(repeat.correlationId(), repeat.tenant())))
                .toList();
        return projectors.stream().allMatch(projector -> {
            List<LoggedEvent> wanted = events.stream()
                    .filter(event -> projector.receiver().interestIn(event.metadata()) == Receiver.Interest.HANDLES)
                    .toList();
            return wanted.isEmpty() || await(() -> handled.outcomeOf(projector.name(), wanted), deadline);
        });
    }

    boolean awaitCaughtUp(List<Subscription> projectors, Duration timeout) {
        Deadline deadline = Deadline.in(timeout);
        long end = handled.endOfLog();
        return projectors.stream()
                .allMatch(projector -> await(() -> handled.outcomeThrough(projector.name(), end), deadline));
    }

    private static boolean await(Supplier<HandledEvents.Outcome> look, Deadline deadline) {
        for (Duration pause = FIRST_POLL; ; pause = Every.shorter(pause.multipliedBy(2), LONGEST_POLL)) {
            LockSupport.parkNanos(Every.shorter(pause, deadline.remaining()).toNanos());
            HandledEvents.Outcome outcome = look.get();
            if (outcome != HandledEvents.Outcome.PENDING
                    || deadline.hasPassed()
                    || Thread.currentThread().isInterrupted()) {
                return outcome == HandledEvents.Outcome.HANDLED;
            }
        }
    }
}
