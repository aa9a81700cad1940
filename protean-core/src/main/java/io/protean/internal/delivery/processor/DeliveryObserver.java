package io.protean.internal.delivery.processor;

import io.protean.internal.delivery.Assignment;
import io.protean.internal.delivery.EngineServices;
import io.protean.internal.delivery.inbox.Attempts;
import io.protean.internal.delivery.inbox.Delivery;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.subscription.Subscription;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.observation.Flow;
import io.protean.internal.observation.Monitor;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.logging.Channel;
import io.protean.internal.support.logging.LogScope;
import io.protean.internal.support.logging.OneLineFailure;
import io.protean.internal.support.text.StorableText;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the log, the metrics, the traces, the live flow and the handler's error hook what becomes of a subscription's messages. */
final class DeliveryObserver {

    private static final Logger logger = LoggerFactory.getLogger(DeliveryObserver.class);

    private final Subscription subscription;
    private final String group;
    private final Monitor monitor;
    private final Flow flow;
    private final EngineServices services;
    private final Set<String> typesAwaitingHandover = ConcurrentHashMap.newKeySet();

    DeliveryObserver(Assignment assignment) {
        this.subscription = assignment.subscription();
        this.group = assignment.lease().group();
        this.monitor = assignment.services().telemetry().monitor();
        this.flow = assignment.services().telemetry().flow();
        this.services = assignment.services();
    }

    /** Runs the handler in the current transaction, within the trace that the message came from. */
    void receive(Delivery delivery, UnitOfWork work) {
        Envelope envelope = delivery.message().read();
        MessageMetadata message = envelope.metadata();
        // What a rebuild does is no part of a request that ended long ago.
        monitor.deliveryStarted(consumerOf(delivery), delivery.feed().kind() == Feed.Kind.LOG ? null : message.trace())
                .attribute("message.type", delivery.type())
                .attribute("correlation_id", message.correlationId())
                .attribute("causation_id", message.causationId())
                .attribute("tenant", message.tenant())
                .around(() -> {
                    subscription.receiver().receive(envelope);
                    return delivery;
                });
        work.hooks().afterCommit(() -> {
            monitor.deliveryEnded(consumerOf(delivery), true);
            addToFlow("message.acked", delivery, null);
        });
    }

    /** The attempts include this one, unless it was free. */
    void failed(Delivery delivery, Throwable failure, int attempts) {
        monitor.deliveryEnded(consumerOf(delivery), false);
        addToFlow("message.nacked", delivery, failure);
        String text = StorableText.printable(failure);
        inTraceOf(delivery, "engine.attempt_failed", () -> {
            if (attempts == delivery.attempts().count()) {
                logger.info(
                        "{} will try {} again, with no retry used up: {}", subscription.name(), nameOf(delivery), text);
            } else {
                logger.atWarn()
                        .setCause(OneLineFailure.unlessRefusal(failure))
                        .log(
                                "{} failed on {} in attempt {}: {}",
                                subscription.name(),
                                nameOf(delivery),
                                attempts,
                                text);
                callErrorHook(delivery, failure);
            }
        });
    }

    void batchFailed(Throwable failure) {
        logger.debug("A batch of {} failed, and is redone one by one", subscription.name(), OneLineFailure.of(failure));
    }

    void retrying(Delivery held) {
        if (held.attempts().count() > 0) {
            monitor.deliveryRetried(consumerOf(held));
        }
    }

    void awaitingHandover(Delivery held) {
        if (typesAwaitingHandover.add(held.type())) {
            logger.warn("{} is holding {} for the deployment that handles it", group, held.type());
        }
    }

    /** Says why a message cannot be given to the handler at all. */
    Attempts unusable(Delivery delivery) {
        RuntimeException unreadable = delivery.message().unreadable();
        if (unreadable != null && subscription.settings().usesBroker() && !services.isTopic(delivery.feed())) {
            Channel.REDIS
                    .error("broker.redis.deserialize_failed")
                    .with("stream", delivery.feed().stream())
                    .with("message_id", delivery.messageId())
                    .causedBy(unreadable)
                    .log();
        }
        String cause = unreadable != null
                ? FailureText.of(unreadable)
                : "No deployment of " + subscription.name() + " handles " + delivery.type() + ", only "
                        + new TreeSet<>(subscription.receiver().types())
                        + ". Deploy one that does, and replay the message.";
        return new Attempts(1, Attempts.State.EXHAUSTED, cause);
    }

    void gaveUp(Delivery held, Attempts attempts, boolean holdsAggregate) {
        boolean kept = subscription.settings().keepsDeadLetters();
        if (kept) {
            monitor.deadLettered(consumerOf(held));
        }
        addToFlow(kept ? "message.dlq" : "handler.skipped", held, null);
        String fate = holdsAggregate
                ? "made it a dead letter, behind which later events of " + aggregateOf(held) + " wait"
                : kept ? "made it a dead letter" : "skipped it, since enable-dlq is off";
        String cause = attempts.cause().lines().findFirst().orElse("");
        inTraceOf(
                held,
                "engine.give_up",
                () -> logger.error(
                        "{} gave up on {} after {} attempt(s), and {}: {}",
                        subscription.name(),
                        nameOf(held),
                        attempts.count(),
                        fate,
                        cause));
    }

    void couldNotGiveUp(Delivery held, Throwable failure) {
        logger.warn(
                "{} could not be made a dead letter, and stays held: {}",
                held.messageId(),
                StorableText.printable(failure));
    }

    private void callErrorHook(Delivery delivery, Throwable failure) {
        try {
            subscription.receiver().failed(delivery.message().read(), failure);
        } catch (Throwable hookFailure) {
            Channel.ENGINE
                    .error("engine.error_handler_failed")
                    .with("subscription", subscription.name())
                    .causedBy(hookFailure)
                    .log();
        }
    }

    private void inTraceOf(Delivery delivery, String name, Runnable logging) {
        if (!delivery.message().isReadable()) {
            logging.run();
            return;
        }
        MessageMetadata message = delivery.message().read().metadata();
        try (LogScope scope = LogScope.about(message.correlationId(), message.causationId())
                        .forTenant(message.tenant());
                Monitor.Span span =
                        monitor.detail(name, message.trace()).attribute("subscription", subscription.name())) {
            logging.run();
        }
    }

    private void addToFlow(String event, Delivery delivery, @Nullable Throwable failure) {
        if (flow.isWatched()) {
            MessageMetadata message = delivery.message().isReadable()
                    ? delivery.message().read().metadata()
                    : MessageMetadata.unknown(delivery.messageId(), delivery.type());
            flow.add(event, delivery.feed().stream(), message, subscription.name(), failure);
        }
    }

    private Monitor.Consumer consumerOf(Delivery delivery) {
        return new Monitor.Consumer(subscription.name(), subscription.handlerName(), delivery.feed().stream());
    }

    private static String aggregateOf(Delivery delivery) {
        String stream = delivery.message().isReadable() ? delivery.message().read().metadata().stream() : "";
        return stream.isEmpty() ? "its key" : StorableText.printable(stream);
    }

    private static String nameOf(Delivery delivery) {
        return delivery.type() + " " + delivery.messageId()
                + (delivery.tenant() == null ? "" : " of the tenant " + delivery.tenant());
    }
}
