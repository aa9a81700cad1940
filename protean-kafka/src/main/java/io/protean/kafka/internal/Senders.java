package io.protean.kafka.internal;

import io.protean.spi.TopicSender;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Opens senders, each with a producer whose batches suit its topic. */
final class Senders {

    private static final int ROOMY_BATCH = 64 << 10;
    private static final int KAFKAS_BATCH = 16 << 10;

    private final Endpoint endpoint;
    private final Function<String, String> transactionalIds;

    /** For topics whose limit cannot be asked for, and has turned out to be lower than a batch. */
    private final Map<String, Integer> reducedBatches = new ConcurrentHashMap<>();

    Senders(Endpoint endpoint, Function<String, String> transactionalIds) {
        this.endpoint = endpoint;
        this.transactionalIds = transactionalIds;
    }

    TopicSender open(String topic, String name) {
        String id = transactionalIds.apply(name);
        try {
            // First, since a producer could not tell a missing topic from an outage, and logs much about either.
            requireTopic(topic);
            int batchSize = batchSize(topic);
            Map<String, Object> settings = ClientSettings.named(endpoint.settings(), "sender");
            settings.put("transactional.id", id);
            settings.put("batch.size", batchSize);
            return KafkaSender.open(
                    endpoint,
                    new KafkaProducer<>(settings),
                    new Route(topic, id, batchSize),
                    () -> reducedBatches.put(topic, batchSize / 4));
        } catch (KafkaException e) {
            throw endpoint.failures().ofSender(Failures.sending(topic, id), e);
        }
    }

    private void requireTopic(String topic) {
        try {
            endpoint.cluster().describe(topic);
        } catch (UnknownTopicOrPartitionException e) {
            if (!endpoint.cluster().mayCreateTopics()) {
                throw e;
            }
        }
    }

    /** A topic's limit applies to a whole batch, and the producer may split one that is over it without end. */
    private int batchSize(String topic) {
        Optional<Integer> limit = endpoint.cluster().largestBatch(topic);
        long wanted = setting("batch.size", limit.isPresent() ? ROOMY_BATCH : KAFKAS_BATCH);
        int allowed = limit.orElseGet(() -> reducedBatches.getOrDefault(topic, Integer.MAX_VALUE));
        return (int) Math.min(Math.min(wanted, allowed), setting("buffer.memory", Integer.MAX_VALUE));
    }

    private long setting(String key, int otherwise) {
        return Long.parseLong(
                endpoint.settings().getOrDefault(key, otherwise).toString().trim());
    }
}
