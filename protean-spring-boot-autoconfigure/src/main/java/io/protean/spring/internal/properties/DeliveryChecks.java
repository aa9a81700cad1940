package io.protean.spring.internal.properties;

import static java.util.Objects.requireNonNull;

import io.protean.SubscriptionType;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.Problems;
import io.protean.internal.model.RelaxedNames;
import io.protean.internal.model.message.Destination;
import io.protean.internal.model.message.TopicNames;
import io.protean.internal.model.options.Option;
import io.protean.internal.model.options.SubscriptionSettings;
import io.protean.internal.redis.ExternalRedis;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds settings about delivery that are valid one by one, and do not fit together. */
record DeliveryChecks(
        ProteanProperties properties,
        DomainModel model,
        Map<String, SubscriptionSettings> subscriptions,
        Problems problems) {

    private static final Logger logger = LoggerFactory.getLogger(DeliveryChecks.class);

    void run() {
        properties.brokers().forEach(this::checkBroker);
        checkExternalBrokers();
        model.subscribers().stream()
                .filter(subscriber -> !subscriber.declared().broker().equals(Destination.DEFAULT_BROKER))
                .forEach(subscriber -> requireConfigured(
                        subscriber.declared().broker(),
                        "The subscriber " + subscriber.type().getName()));
        checkOutboxSwitch();
        checkStarts();
        warnOfIdleDlqOptions();
        warnOfUnusedBrokers();
    }

    private void checkBroker(String name, ProteanProperties.Broker broker) {
        String key = "protean.brokers." + name;
        if (name.equals(Destination.DEFAULT_BROKER)) {
            if (broker.hasTopics()
                    || hasTopicSettings(broker)
                    || broker.url() != null
                    || broker.cluster() != null
                    || broker.timeout() != null
                    || broker.naming() != null) {
                problems.add(
                        key + " takes only a retention", "Set the application's own Redis under spring.data.redis");
            }
        } else if (broker.hasTopics()) {
            checkTopics(name, broker);
        } else if (hasTopicSettings(broker)) {
            problems.add(
                    key + " has format: cloudevents, topics or properties, which a Redis does not take",
                    "Set " + key + ".type to kafka, or remove them");
        } else if (broker.url() == null || !ExternalRedis.isValidUrl(broker.url())) {
            // The value is not shown, since it may hold a password.
            problems.add(
                    key + ".url is missing, or is no Redis URL",
                    "Set it to one such as redis://host:6379, or set " + key + ".type to kafka");
        }
        if (broker.naming() != null && !properties.outbox().externalBrokers().contains(name)) {
            logger.warn(
                    "{}.naming has no effect, since protean.outbox.external-brokers does not name it. A subscriber takes"
                            + " both spellings.",
                    key);
        }
        if (Stream.of(broker.timeout(), broker.retention()).anyMatch(time -> time != null && time.toMillis() < 1)) {
            problems.add(key + " has a timeout or a retention below 1ms", "Set a longer one, or none");
        }
    }

    private static boolean hasTopicSettings(ProteanProperties.Broker broker) {
        return broker.format() == ProteanProperties.Format.CLOUDEVENTS
                || !broker.topics().isEmpty()
                || !broker.properties().isEmpty();
    }

    private void checkTopics(String name, ProteanProperties.Broker broker) {
        String key = "protean.brokers." + name;
        if (broker.url() != null || broker.cluster() != null || broker.retention() != null) {
            problems.add(
                    key + " has a url, a cluster or a retention, which are for a Redis",
                    "Remove them. Kafka's address goes in spring.kafka.bootstrap-servers, and its retention is set on the topic");
        }
        TopicNames names = new TopicNames(model.name(), broker.topics());
        List<String> aggregates =
                model.publishedCategories().stream().map(names::aggregateOf).toList();
        broker.topics().keySet().stream()
                .filter(written -> aggregates.stream().noneMatch(aggregate -> RelaxedNames.same(aggregate, written)))
                .forEach(written -> problems.add(
                        key + ".topics." + written + " names no aggregate that has a published event",
                        aggregates.isEmpty()
                                ? "Remove it, or mark an event @Event(published = true)"
                                : "Remove it, or use one of " + aggregates));
        if ((broker.format() != null || !broker.topics().isEmpty())
                && !properties.outbox().externalBrokers().contains(name)) {
            logger.warn(
                    "The format and the topics of {} have no effect, since protean.outbox.external-brokers does not name it. A subscriber takes every format.",
                    key);
        }
    }

    private void checkExternalBrokers() {
        List<String> external = properties.outbox().externalBrokers();
        for (String name : external) {
            if (name.equals(Destination.DEFAULT_BROKER)) {
                problems.add(
                        "protean.outbox.external-brokers names default, which has the domain's own streams",
                        "Remove it from the list");
            } else {
                requireConfigured(name, "protean.outbox.external-brokers");
            }
        }
        List<String> published = model.messages().values().stream()
                .filter(MessageType::published)
                .map(MessageType::name)
                .toList();
        if (external.isEmpty() && !published.isEmpty()) {
            logger.warn(
                    "The published events {} stay within this domain, since protean.outbox.external-brokers is empty",
                    published);
        }
    }

    private void requireConfigured(String broker, String user) {
        if (!properties.brokers().containsKey(broker)) {
            problems.add(
                    user + " names the broker '" + broker + "', which is not among protean.brokers "
                            + properties.brokers().keySet(),
                    "Set protean.brokers." + broker + ".url for a Redis or its type for Kafka, or correct the name");
        }
    }

    private void checkOutboxSwitch() {
        if (Boolean.TRUE.equals(properties.enableOutbox())
                && properties.server().defaultSubscriptionType() == SubscriptionType.EVENT_STORE) {
            problems.add(
                    "protean.enable-outbox is true, but protean.server.default-subscription-type is event-store, which reads nothing from Redis",
                    "Set that type to stream, or remove protean.enable-outbox");
        }
        boolean needed = properties.eventProcessing() == ProteanProperties.Processing.ASYNC
                && model.eventConsumers().stream()
                        .anyMatch(handler -> requireNonNull(subscriptions.get(handler.subscription()))
                                .usesBroker());
        if (Boolean.FALSE.equals(properties.enableOutbox()) && needed) {
            problems.add(
                    "protean.enable-outbox is false, but stream subscriptions get their events through the outbox",
                    "Remove it, or set protean.server.default-subscription-type to event-store");
        }
    }

    private void checkStarts() {
        if (properties.server().brokerSubscription().startFrom() != null) {
            problems.add(
                    "protean.server.broker-subscription.start-from is set, but a subscriber always starts at the oldest entry of the other service's stream",
                    "Remove it");
        }
        subscriptions.forEach((name, settings) -> {
            if (properties.eventProcessing() == ProteanProperties.Processing.SYNC
                    && settings.find(Option.START_FROM).isPresent()) {
                logger.warn("start-from has no effect on {} until protean.event-processing is async", name);
            }
        });
    }

    private void warnOfUnusedBrokers() {
        properties.brokers().keySet().stream()
                .filter(name -> !name.equals(Destination.DEFAULT_BROKER))
                .filter(name -> !properties.outbox().externalBrokers().contains(name))
                .filter(name -> !model.subscribesTo(name))
                .forEach(name -> logger.warn(
                        "protean.brokers.{} is not used, since neither a subscriber nor protean.outbox.external-brokers names it",
                        name));
    }

    private void warnOfIdleDlqOptions() {
        subscriptions.forEach((name, settings) -> {
            boolean set = settings.find(Option.DLQ_RETENTION).isPresent()
                    || settings.find(Option.DLQ_ALERT_THRESHOLD).isPresent();
            if (set && !properties.server().dlq().enabled()) {
                logger.warn(
                        "The DLQ retention and threshold of {} have no effect until protean.server.dlq.enabled is true",
                        name);
            }
        });
    }
}
