package io.protean.kafka.internal;

import static java.util.Objects.requireNonNull;

import io.protean.spi.TopicReader.Position;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.DescribeTopicsOptions;
import org.apache.kafka.clients.admin.ListOffsetsOptions;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.GroupIdNotFoundException;
import org.apache.kafka.common.errors.TimeoutException;

/** Asks Kafka about topics and groups. It throws what Kafka does. */
final class Cluster {

    /** Marks an offset that is only a copy of the database's, and so is never a place to start from. */
    static final String OUR_OFFSET = "protean";

    private final AdminHolder admin;
    private final Duration timeout;

    Cluster(Map<String, Object> settings, OpenClients clients, Duration timeout) {
        this.admin = new AdminHolder(settings, clients);
        this.timeout = timeout;
    }

    void ping() {
        answer(admin.get().describeCluster().nodes());
    }

    Topic describe(String topic) {
        return describe(topic, timeout);
    }

    /** Returns why a call on a topic may have timed out, or nothing if Kafka and the topic are there. */
    Optional<KafkaException> trouble(String topic) {
        try {
            // The caller has waited for a whole timeout already.
            describe(topic, timeout.dividedBy(4));
            return Optional.empty();
        } catch (KafkaException e) {
            return Optional.of(e);
        }
    }

    /** Is true also if the user may not ask. */
    boolean mayCreateTopics() {
        return answer(admin.get().describeCluster().nodes()).stream()
                .findFirst()
                .flatMap(node -> setting(ConfigResource.Type.BROKER, node.idString(), "auto.create.topics.enable"))
                .map(Boolean::parseBoolean)
                .orElse(true);
    }

    /** Returns nothing if the user may not ask, or the topic is not there yet. */
    Optional<Integer> largestBatch(String topic) {
        return setting(ConfigResource.Type.TOPIC, topic, "max.message.bytes").map(Integer::valueOf);
    }

    /** Returns the offsets to go on from. A partition that has none starts at its oldest record. */
    Map<TopicPartition, Long> starts(Topic topic, List<TopicPartition> partitions, String group, List<Position> known) {
        Map<TopicPartition, Long> starts = new HashMap<>();
        known.stream()
                .filter(topic::isOf)
                .forEach(position ->
                        starts.put(new TopicPartition(topic.name(), position.partition()), position.offset()));
        // Kafka keeps a group's offsets by the topic's name, so they may be those of its last generation too.
        if (known.stream().allMatch(topic::isOf) && !starts.keySet().containsAll(partitions)) {
            committed(group).forEach((partition, committed) -> {
                if (committed != null && !OUR_OFFSET.equals(committed.metadata())) {
                    starts.putIfAbsent(partition, committed.offset());
                }
            });
        }
        starts.keySet().retainAll(new HashSet<>(partitions));
        return starts;
    }

    /** Sees no further than a reader of committed records does. */
    Map<TopicPartition, Long> offsets(Collection<TopicPartition> partitions, OffsetSpec which) {
        Map<TopicPartition, OffsetSpec> asked =
                partitions.stream().collect(Collectors.toMap(Function.identity(), partition -> which));
        Map<TopicPartition, Long> offsets = new HashMap<>();
        answer(admin.get()
                        .listOffsets(asked, new ListOffsetsOptions(IsolationLevel.READ_COMMITTED))
                        .all())
                .forEach((partition, found) -> offsets.put(partition, found.offset()));
        return offsets;
    }

    void dropGroup(String group) {
        try {
            answer(admin.get().deleteConsumerGroups(List.of(group)).all());
        } catch (GroupIdNotFoundException ignored) {
            // Nothing was acknowledged, or Kafka has forgotten it.
        }
    }

    private Map<TopicPartition, OffsetAndMetadata> committed(String group) {
        try {
            return answer(admin.get().listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata());
        } catch (TimeoutException e) {
            KafkaException hinted = new TimeoutException("It did not tell the group's offsets. A cluster of fewer than"
                    + " three nodes needs a lower offsets.topic.replication.factor");
            hinted.addSuppressed(e);
            throw hinted;
        }
    }

    private Topic describe(String topic, Duration patience) {
        DescribeTopicsOptions options = new DescribeTopicsOptions().timeoutMs((int) patience.toMillis());
        return Topic.of(requireNonNull(
                answer(admin.get().describeTopics(List.of(topic), options).allTopicNames(), patience)
                        .get(topic)));
    }

    private Optional<String> setting(ConfigResource.Type type, String name, String key) {
        ConfigResource resource = new ConfigResource(type, name);
        try {
            return Optional.ofNullable(answer(admin.get()
                                    .describeConfigs(List.of(resource))
                                    .all())
                            .get(resource))
                    .map(config -> config.get(key))
                    .map(ConfigEntry::value);
        } catch (TimeoutException e) {
            throw e;
        } catch (ApiException e) {
            return Optional.empty();
        }
    }

    private <T> T answer(Future<T> future) {
        return answer(future, timeout);
    }

    private <T> T answer(Future<T> future, Duration patience) {
        try {
            return Futures.await(future, patience);
        } catch (TimeoutException | AuthenticationException e) {
            admin.failed();
            throw e;
        }
    }
}
