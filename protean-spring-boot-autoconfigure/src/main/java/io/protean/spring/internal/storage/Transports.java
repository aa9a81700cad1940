package io.protean.spring.internal.storage;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.exception.ConfigurationException;
import io.protean.internal.delivery.topic.NamedTransport;
import io.protean.internal.memory.MemoryTransport;
import io.protean.internal.model.DomainModel;
import io.protean.internal.model.SubscriberType;
import io.protean.internal.model.WiringException;
import io.protean.internal.model.message.TopicNames;
import io.protean.internal.support.reflect.Causes;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.Transport;
import io.protean.spi.TransportFactory;
import io.protean.spring.internal.properties.ProteanProperties;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.factory.ObjectProvider;

/** The brokers under {@code protean.brokers} that have topics. Each is made by the factory of its type when it is first asked for. */
public final class Transports implements AutoCloseable {

    private static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(10);

    private final Map<String, ProteanProperties.Broker> configured;
    private final ObjectProvider<TransportFactory> factories;
    private final boolean memoryOnly;
    private final Deque<Transport> opened = new ArrayDeque<>();

    Transports(
            Map<String, ProteanProperties.Broker> configured,
            ObjectProvider<TransportFactory> factories,
            boolean memoryOnly) {
        this.memoryOnly = memoryOnly;
        this.configured = configured;
        this.factories = factories;
    }

    /** Is empty for a Redis. */
    public synchronized Optional<NamedTransport> named(String name, DomainModel model, List<String> externalBrokers) {
        ProteanProperties.Broker broker = configured.get(name);
        if (broker == null || !broker.hasTopics()) {
            return Optional.empty();
        }
        TopicNames topics = new TopicNames(model.name(), broker.topics());
        Set<String> sent = externalBrokers.contains(name)
                ? model.publishedCategories().stream().map(topics::of).collect(Collectors.toSet())
                : Set.of();
        Set<String> read = model.subscribers().stream()
                .map(SubscriberType::declared)
                .filter(subscriber -> subscriber.broker().equals(name))
                .flatMap(subscriber -> Stream.of(subscriber.stream()))
                .collect(Collectors.toSet());
        Transport transport = memoryOnly
                ? new MemoryTransport(Clock.systemUTC())
                : create(
                        requireNonNull(broker.type()),
                        new TransportFactory.Settings(
                                name,
                                broker.properties(),
                                requireNonNullElse(broker.timeout(), DEFAULT_TIMEOUT),
                                sent,
                                read));
        opened.push(transport);
        return Optional.of(new NamedTransport(
                transport,
                topics,
                broker.format() == ProteanProperties.Format.CLOUDEVENTS,
                broker.naming() == ProteanProperties.Naming.SNAKE_CASE));
    }

    @Override
    public synchronized void close() {
        while (!opened.isEmpty()) {
            opened.pop().close();
        }
    }

    private Transport create(String type, TransportFactory.Settings settings) {
        TransportFactory factory = factoryOf(settings.name(), type);
        try {
            return factory.create(settings);
        } catch (ConfigurationException wrong) {
            // Boot reports only this kind without a stack trace.
            WiringException reported = new WiringException(
                    "The broker '" + settings.name() + "' cannot be set up",
                    Causes.messageOf(wrong).replaceFirst("\\.$", ""));
            reported.addSuppressed(wrong);
            throw reported;
        }
    }

    private TransportFactory factoryOf(String name, String type) {
        List<TransportFactory> known = factories.orderedStream().toList();
        List<String> types = Stream.concat(
                        Stream.of("redis", "kafka"), known.stream().map(TransportFactory::type))
                .distinct()
                .toList();
        return known.stream()
                .filter(factory -> factory.type().equalsIgnoreCase(type))
                .findFirst()
                .orElseThrow(() -> new WiringException(
                        "protean.brokers." + name + ".type is '" + StorableText.printable(type)
                                + "', and no TransportFactory bean has that type",
                        type.equalsIgnoreCase("kafka")
                                ? "Add the dependency io.protean:protean-kafka"
                                : "Use one of " + types));
    }
}
