package io.protean.internal.delivery.coordination;

import static java.util.Objects.requireNonNull;

import io.protean.ResultPage;
import io.protean.Subscriptions;
import io.protean.exception.InvalidOperationException;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.control.Controls;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.model.message.Destination;
import io.protean.internal.support.concurrent.Every;
import io.protean.internal.support.concurrent.Loop;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.Broker;
import io.protean.spi.Transport;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The subscriptions as applications see them. As a step, it reports those whose handler is gone, and forgets lost deployments. */
public final class DefaultSubscriptions implements Subscriptions, Loop.Step {

    private static final Logger logger = LoggerFactory.getLogger(DefaultSubscriptions.class);
    private static final Duration LONGEST_INTERVAL = Duration.ofMinutes(1);

    private final Set<String> declared;
    private final EngineServices services;
    private final Controls controls;
    private final Runnable wakeEngine;
    private final Instant started;
    private final Every reminder;
    private List<String> reported = List.of();

    public DefaultSubscriptions(
            List<Subscription> declared, EngineServices services, Controls controls, Runnable wakeEngine) {
        this.controls = controls;
        this.wakeEngine = wakeEngine;
        this.declared = declared.stream().map(Subscription::name).collect(Collectors.toSet());
        this.services = services;
        this.started = services.clock().instant();
        this.reminder = new Every(Duration.ofHours(1), services.clock());
    }

    @Override
    public Duration run() {
        Duration handover = services.settings().handoverTimeout();
        // After everything was down, every deployment is long unseen. Each gets its time to come back.
        if (services.clock().instant().isAfter(started.plus(handover))) {
            services.registry().forgetDeployments(handover);
        }
        List<String> unclaimed = unclaimed();
        if (!unclaimed.isEmpty() && (reminder.isDue() || !unclaimed.equals(reported))) {
            logger.warn(
                    "No running replica has a handler for {}. Messages are kept for them, so the outbox and the streams"
                            + " grow. Restore the handler under that name, or call Subscriptions.drop.",
                    unclaimed);
        }
        reported = unclaimed;
        return Every.shorter(handover, LONGEST_INTERVAL);
    }

    @Override
    public void pause(String subscription) {
        controls.pause(subscription);
        wakeEngine.run();
    }

    @Override
    public void resume(String subscription) {
        controls.resume(subscription);
        wakeEngine.run();
    }

    @Override
    public boolean isPaused(String subscription) {
        return controls.haltOf(subscription).pausedAt() != null;
    }

    @Override
    public boolean isCircuitOpen(String subscription) {
        return controls.haltOf(subscription).breaker() != null;
    }

    @Override
    public ResultPage<Held> held(int page, int size) {
        return controls.held(null, page, size);
    }

    @Override
    public ResultPage<Held> held(String subscription, int page, int size) {
        return controls.held(requireNonNull(subscription, "subscription"), page, size);
    }

    @Override
    public boolean retry(long id) {
        boolean found = controls.retry(id);
        wakeEngine.run();
        return found;
    }

    @Override
    public boolean giveUp(long id) {
        boolean found = controls.giveUp(id);
        wakeEngine.run();
        return found;
    }

    @Override
    public List<String> unclaimed() {
        return services.registry().unclaimed().stream()
                .filter(name -> !declared.contains(name))
                .toList();
    }

    @Override
    public void drop(String subscription) {
        if (!unclaimed().contains(subscription)) {
            throw new InvalidOperationException("Only an unclaimed subscription can be dropped, and "
                    + StorableText.printable(subscription) + " is not among " + unclaimed()
                    + ". Remove its handler from every replica first, or pause it.");
        }
        // The groups go first: if the broker is down, nothing has changed and the call can be repeated.
        for (Feed feed : services.registry().feedsOf(subscription)) {
            Broker broker = services.brokers().get(feed.broker());
            if (feed.broker().equals(Destination.NO_BROKER)) {
                continue;
            }
            Transport transport = services.transports().get(feed.broker());
            if (transport != null) {
                transport.dropGroup(subscription);
            } else if (broker == null) {
                logger.warn(
                        "Nothing here uses the broker {}, so any group {} on {} is left there",
                        feed.broker(),
                        subscription,
                        feed.stream());
            } else {
                broker.dropGroups(feed.stream(), subscription);
            }
        }
        long deadLetters = services.registry().drop(subscription);
        logger.warn("Dropped the subscription {}, with its backlog and {} dead letter(s)", subscription, deadLetters);
    }
}
