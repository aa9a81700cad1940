package io.protean.kafka.internal;

import io.protean.spi.TopicReader.Position;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.common.TopicPartition;

/**
 * A topic as it is now.
 *
 * @param generation Kafka's id for it
 */
record Topic(String name, String generation, List<TopicPartition> partitions) {

    static Topic of(TopicDescription description) {
        return new Topic(
                description.name(),
                description.topicId().toString(),
                IntStream.range(0, description.partitions().size())
                        .mapToObj(index -> new TopicPartition(description.name(), index))
                        .toList());
    }

    boolean isOf(Position position) {
        return generation.equals(position.generation());
    }
}
