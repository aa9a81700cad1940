package io.protean.spring.internal.cli;

import io.protean.internal.schema.Brokers;
import io.protean.spring.internal.properties.ProteanProperties;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Takes from an application's properties what its AsyncAPI document tells of the brokers. */
final class ConfiguredBrokers {
    private ConfiguredBrokers() {}

    static Brokers in(ProteanProperties properties) {
        List<String> external = properties.outbox().externalBrokers();
        List<Brokers.Kafka> kafka = new TreeMap<>(properties.brokers())
                .entrySet().stream()
                        .filter(broker ->
                                "kafka".equalsIgnoreCase(broker.getValue().type()))
                        .map(broker -> kafka(broker.getKey(), broker.getValue(), external))
                        .toList();
        Set<String> names = kafka.stream().map(Brokers.Kafka::name).collect(Collectors.toSet());
        // With no external broker yet, the streams still show what the published events look like.
        return new Brokers(external.isEmpty() || !names.containsAll(external), kafka);
    }

    private static Brokers.Kafka kafka(String name, ProteanProperties.Broker broker, List<String> external) {
        return new Brokers.Kafka(
                name,
                external.contains(name),
                broker.format() == ProteanProperties.Format.CLOUDEVENTS,
                broker.naming() == ProteanProperties.Naming.SNAKE_CASE,
                broker.topics());
    }
}
