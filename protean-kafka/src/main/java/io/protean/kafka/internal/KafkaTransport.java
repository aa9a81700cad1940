package io.protean.kafka.internal;

import io.protean.spi.TopicReader;
import io.protean.spi.TopicReader.Position;
import io.protean.spi.TopicReader.Share;
import io.protean.spi.TopicSender;
import io.protean.spi.Transport;
import io.protean.spi.TransportFactory.Settings;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;

/** Makes each client only when it is needed, so that it starts while Kafka is down or its name does not resolve. */
final class KafkaTransport implements Transport {

    private final OpenClients clients = new OpenClients();
    private final Endpoint reading;
    private final List<Endpoint> inUse = new ArrayList<>();
    private final Senders senders;

    KafkaTransport(Settings broker, ClientSettings settings) {
        Endpoint sending = Endpoint.of(broker, settings.producer(), clients);
        this.reading = sending.sibling(broker, settings.consumer());
        this.senders = new Senders(sending, settings::transactionalId);
        if (!broker.readTopics().isEmpty()) {
            inUse.add(reading);
        }
        if (inUse.isEmpty() || (!broker.sentTopics().isEmpty() && sending.cluster() != reading.cluster())) {
            inUse.add(sending);
        }
    }

    @Override
    public TopicSender openSender(String topic, String name) {
        return senders.open(topic, name);
    }

    @Override
    public TopicReader openReader(String topic, String group, Share share, List<Position> positions) {
        return KafkaReader.open(reading, topic, group, share, positions);
    }

    @Override
    public Map<Integer, Long> backlog(String topic, String group, List<Position> positions) {
        return reading.ask("measure the backlog of group '%s' on topic '%s'".formatted(group, topic), cluster -> {
            Topic found = cluster.describe(topic);
            Map<TopicPartition, Long> starts = cluster.starts(found, found.partitions(), group, positions);
            cluster.offsets(found.partitions(), OffsetSpec.earliest())
                    .forEach((partition, oldest) -> starts.merge(partition, oldest, Math::max));
            return cluster.offsets(found.partitions(), OffsetSpec.latest()).entrySet().stream()
                    .collect(Collectors.toMap(
                            end -> end.getKey().partition(),
                            end -> Math.max(0, end.getValue() - starts.getOrDefault(end.getKey(), 0L))));
        });
    }

    @Override
    public void dropGroup(String group) {
        reading.tell("drop group '" + group + "'", cluster -> cluster.dropGroup(group));
    }

    @Override
    public void ping() {
        inUse.forEach(endpoint -> endpoint.tell("be reached", Cluster::ping));
    }

    @Override
    public void close() {
        clients.closeAll();
    }
}
