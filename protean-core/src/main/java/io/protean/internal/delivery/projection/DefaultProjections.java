package io.protean.internal.delivery.projection;

import io.protean.Projections;
import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidOperationException;
import io.protean.internal.delivery.inbox.IncompleteLogException;
import io.protean.internal.delivery.inbox.Replay;
import io.protean.internal.delivery.inbox.Replays;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.delivery.watch.Watches;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.EventHandlerType;
import io.protean.internal.persistence.unitofwork.CommitWatch;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.text.StorableText;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The projections as applications see them.
 *
 * @param subscriptions by name; a projector has none if events are handled inline
 * @param wakeEngine has this replica look at its leases at once
 */
public record DefaultProjections(
        DomainModel model,
        Map<String, Subscription> subscriptions,
        TransactionProvider provider,
        EventWait eventWait,
        Replays replays,
        Watches watches,
        Runnable wakeEngine)
        implements Projections {
    private static final Logger logger = LoggerFactory.getLogger(DefaultProjections.class);

    private static final Duration LONGEST_WAIT = Duration.ofDays(1);

    private record Outcome<R>(R result, boolean isHandled) implements Awaited<R> {}

    private record State(double fraction, boolean isDone, long deadLetters) implements Progress {}

    @Override
    public <R> Awaited<R> await(Class<?> target, Duration timeout, Supplier<R> work) {
        List<Subscription> projectors = subscriptionsOf(projectorsOf(target));
        Duration bounded = bounded(timeout);
        if (provider.inTransaction()) {
            throw new IllegalStateException("A projector gets no event before its transaction has committed."
                    + " Wait outside the transaction, and begin that inside the work.");
        }
        try (CommitWatch watch = CommitWatch.open()) {
            R result = work.get();
            return new Outcome<>(result, awaitQuietly(projectors, watch, bounded));
        }
    }

    @Override
    public boolean runAndAwait(Class<?> target, Duration timeout, Runnable work) {
        return await(target, timeout, () -> {
                    work.run();
                    return work;
                })
                .isHandled();
    }

    @Override
    public boolean awaitCaughtUp(Class<?> target, Duration timeout) {
        return eventWait.awaitCaughtUp(subscriptionsOf(projectorsOf(target)), bounded(timeout));
    }

    @Override
    public void rebuild(Class<?> target) {
        try {
            rebuild(target, false);
        } catch (IncompleteLogException gone) {
            throw new InvalidOperationException(
                    "A rebuild of " + target.getSimpleName() + " needs all of its events, but " + gone.getMessage()
                            + ". Nothing was changed. To rebuild from what is left, call Projections.rebuildFromIncompleteLog, or pass"
                            + " --accept-incomplete-log to protean projection rebuild.");
        }
    }

    @Override
    public void rebuildFromIncompleteLog(Class<?> target) {
        rebuild(target, true);
    }

    private void rebuild(Class<?> target, boolean acceptsIncompleteLog) {
        List<EventHandlerType> projectors =
                model.projectorsSharingWith(projectorsOf(target).get(0));
        List<String> names =
                subscriptionsOf(projectors).stream().map(Subscription::name).toList();
        if (names.isEmpty()) {
            throw new ConfigurationException("A rebuild is run by subscriptions, and with synchronous events "
                    + target.getName() + " has none. Set protean.event-processing to async.");
        }
        EventHandlerType first = projectors.get(0);
        if (first.projections().isEmpty() && first.rebuildHooks().isEmpty()) {
            throw new ConfigurationException("Nothing says how to empty what "
                    + first.type().getName() + " has written. Set projectorFor, or add an @OnRebuild method.");
        }
        subscriptionsOf(projectors).get(0).clearing().checkPossible();
        long deadLetters = replays.rebuild(names, acceptsIncompleteLog);
        logger.warn("Rebuilding {} from the log, which brings its {} dead letter(s) again", names, deadLetters);
        wakeEngine.run();
    }

    @Override
    public Watch watch(Class<?> target, Consumer<Change> listener) {
        return watches.open(
                projectorsOf(target).stream()
                        .map(EventHandlerType::subscription)
                        .toList(),
                listener);
    }

    @Override
    public Optional<Progress> progressOf(Class<?> target) {
        return subscriptionsOf(projectorsOf(target)).stream()
                .flatMap(projector -> replays.find(projector.name()).stream())
                .map(replay -> new State(fractionOf(replay), replay.finished(), replay.deadLetters()))
                .reduce((one, other) -> new State(
                        Math.min(one.fraction(), other.fraction()),
                        one.isDone() && other.isDone(),
                        one.deadLetters() + other.deadLetters()))
                .map(Progress.class::cast);
    }

    /** The work has committed, so an outage must not look like its failure. */
    private boolean awaitQuietly(List<Subscription> projectors, CommitWatch watch, Duration timeout) {
        try {
            return eventWait.await(projectors, watch, timeout);
        } catch (RuntimeException failure) {
            logger.warn("Could not find out whether the events have been handled: {}", StorableText.printable(failure));
            return false;
        }
    }

    private static Duration bounded(Duration timeout) {
        return timeout.isNegative() ? Duration.ZERO : Every.shorter(timeout, LONGEST_WAIT);
    }

    private static double fractionOf(Replay replay) {
        return replay.finished() ? 1 : (double) replay.reached() / Math.max(1, replay.through());
    }

    private List<EventHandlerType> projectorsOf(Class<?> target) {
        List<EventHandlerType> projectors = model.eventHandlers().stream()
                .filter(handler -> handler.projector()
                        && (handler.type() == target || handler.projections().contains(target)))
                .toList();
        if (projectors.isEmpty()) {
            throw new ConfigurationException(target.getName() + " is no @Projector of this domain, and none names it"
                    + " in projectorFor. Give the class of a projector.");
        }
        return projectors;
    }

    private List<Subscription> subscriptionsOf(List<EventHandlerType> projectors) {
        return projectors.stream()
                .flatMap(projector -> Stream.ofNullable(subscriptions.get(projector.subscription())))
                .toList();
    }
}
