package io.protean.kafka.internal;

import static java.util.Objects.requireNonNull;

import io.protean.spi.TopicReader;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads with partitions assigned by hand. It joins no group, so nothing is ever rebalanced. */
final class KafkaReader implements TopicReader {

    private static final Logger log = LoggerFactory.getLogger(KafkaReader.class);

    private static final Duration LONGEST_UNCHECKED = Duration.ofSeconds(5);

    private final Endpoint endpoint;
    private final String group;
    private final Share share;
    private final Duration checkInterval;
    private final MetadataWatch metadata = new MetadataWatch();
    private final Fetched fetched = new Fetched();
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final Runnable closing;
    private Topic topic;
    private long checkedAt = System.nanoTime();
    private boolean acknowledgementsFail;
    private volatile boolean closed;

    private KafkaReader(Endpoint endpoint, Topic topic, String group, Share share) {
        this.endpoint = endpoint;
        this.topic = topic;
        this.group = group;
        this.share = share;
        this.checkInterval = Collections.min(List.of(LONGEST_UNCHECKED, endpoint.timeout()));
        Map<String, Object> settings = ClientSettings.named(endpoint.settings(), "reader");
        settings.put("group.id", group);
        this.consumer = new KafkaConsumer<>(settings, metadata, new ByteArrayDeserializer());
        this.closing = endpoint.clients().add(this::closeConsumer);
    }

    static KafkaReader open(Endpoint endpoint, String name, String group, Share share, List<Position> positions) {
        return endpoint.ask(action(name, group), cluster -> {
            Topic topic = cluster.describe(name);
            Map<TopicPartition, Long> starts = cluster.starts(topic, partitions(topic, share), group, positions);
            KafkaReader reader = new KafkaReader(endpoint, topic, group, share);
            if (positions.stream().anyMatch(known -> share.includes(known.partition()) && !topic.isOf(known))) {
                reader.reportNewGeneration();
            }
            try {
                reader.assign(starts);
            } catch (RuntimeException e) {
                reader.close();
                throw e;
            }
            return reader;
        });
    }

    @Override
    public synchronized Batch read(int max, Duration wait) throws InterruptedException {
        if (Thread.interrupted()) {
            throw new InterruptedException();
        }
        try {
            if (closed) {
                throw new KafkaException("The reader has been closed");
            }
            if (fetched.isEmpty()) {
                fetch(wait.isNegative() ? Duration.ZERO : Collections.min(List.of(wait, checkInterval)));
            }
            return fetched.take(max);
        } catch (InterruptException e) {
            Thread.interrupted();
            throw new InterruptedException();
        } catch (KafkaException e) {
            throw endpoint.failures().of(action(topic.name(), group), e);
        }
    }

    @Override
    public synchronized void acknowledge(List<Position> positions) {
        Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
        positions.stream()
                .filter(topic::isOf)
                .forEach(position -> offsets.put(
                        new TopicPartition(topic.name(), position.partition()),
                        new OffsetAndMetadata(position.offset(), Cluster.OUR_OFFSET)));
        if (closed || offsets.isEmpty()) {
            return;
        }
        try {
            consumer.commitAsync(offsets, (committed, failure) -> acknowledged(failure));
        } catch (InterruptException ignored) {
            // The thread is still marked, so its next read ends.
        } catch (KafkaException e) {
            acknowledged(e);
        }
    }

    @Override
    public void close() {
        closing.run();
    }

    private void fetch(Duration wait) throws InterruptedException {
        try {
            if (consumer.assignment().isEmpty()) {
                TimeUnit.NANOSECONDS.sleep(wait.toNanos());
            } else {
                consumer.poll(wait).forEach(record -> fetched.add(Records.fromKafka(record, topic.generation())));
                consumer.assignment().forEach(this::notePosition);
            }
        } catch (OffsetOutOfRangeException e) {
            if (checkTopic()) {
                restart(e.offsetOutOfRangePartitions());
            }
        }
        // A poll is silent about an outage, and about a topic that is gone, has grown or is a new one.
        if (metadata.hasChanged() || System.nanoTime() - checkedAt >= checkInterval.toNanos()) {
            checkTopic();
        }
    }

    /** The consumer's position also passes transaction markers and aborted records. */
    private void notePosition(TopicPartition partition) {
        try {
            reach(partition, consumer.position(partition, Duration.ZERO));
        } catch (TimeoutException ignored) {
            // Its leader has not answered yet, which need not hold up the other partitions.
        }
    }

    /** Returns whether the topic is still of the same generation. */
    private boolean checkTopic() {
        Topic before = topic;
        Topic now = endpoint.cluster().describe(before.name());
        checkedAt = System.nanoTime();
        boolean same = now.generation().equals(before.generation());
        if (!same) {
            topic = now;
            reportNewGeneration();
            fetched.clear();
            consumer.assign(List.of());
            assign(Map.of());
        } else if (now.partitions().size() > before.partitions().size()) {
            topic = now;
            assign(Map.of());
        }
        return same;
    }

    /** Takes on the partitions of the share that the consumer does not have yet. */
    private synchronized void assign(Map<TopicPartition, Long> starts) {
        Set<TopicPartition> had = Set.copyOf(consumer.assignment());
        List<TopicPartition> partitions = partitions(topic, share);
        consumer.assign(partitions);
        for (TopicPartition partition : partitions) {
            Long start = starts.get(partition);
            if (start != null) {
                seek(partition, start);
            } else if (!had.contains(partition)) {
                consumer.seekToBeginning(List.of(partition));
            }
        }
    }

    private void restart(Map<TopicPartition, Long> gone) {
        endpoint.cluster().offsets(gone.keySet(), OffsetSpec.earliest()).forEach((partition, oldest) -> {
            long offset = requireNonNull(gone.get(partition));
            if (offset < oldest) {
                log.error(
                        "Subscription '{}' has lost offsets {} to {} of {}, which Kafka deleted before they were read."
                                + " It goes on with the oldest record. Raise the topic's retention to prevent this.",
                        group,
                        offset,
                        oldest - 1,
                        partition);
            } else {
                log.warn(
                        "Subscription '{}' was at offset {} of {}, which Kafka no longer has, as after a restore or an"
                                + " unclean leader election. It reads the partition again from offset {}.",
                        group,
                        offset,
                        partition,
                        oldest);
            }
            seek(partition, oldest);
        });
    }

    private void seek(TopicPartition partition, long offset) {
        consumer.seek(partition, offset);
        reach(partition, offset);
    }

    private void reach(TopicPartition partition, long offset) {
        fetched.reach(new Position(partition.partition(), offset, topic.generation()));
    }

    private void reportNewGeneration() {
        log.warn(
                "Topic '{}' has been deleted and made again, or is on another cluster now. Subscription '{}' reads it"
                        + " from its start, and has lost whatever it had not read of the old one.",
                topic.name(),
                group);
    }

    private void acknowledged(@Nullable Exception failure) {
        // A coordinator that has moved is found again, and an outage is reported by the next read.
        if (failure != null && !(failure instanceof RetriableException) && !acknowledgementsFail && !closed) {
            acknowledgementsFail = true;
            log.warn(
                    "{} The subscription goes on, but Kafka's own tools may show too much lag for it.",
                    endpoint.failures()
                            .of("record the progress of group '" + group + "'", failure)
                            .getMessage());
        }
    }

    /** A consumer is for one thread at a time, so this ends a read that is under way and waits for it. */
    private void closeConsumer() {
        closed = true;
        consumer.wakeup();
        synchronized (this) {
            consumer.close(CloseOptions.timeout(Closing.GRACE));
        }
    }

    private static List<TopicPartition> partitions(Topic topic, Share share) {
        return topic.partitions().stream()
                .filter(partition -> share.includes(partition.partition()))
                .toList();
    }

    private static String action(String topic, String group) {
        return "read topic '%s' as group '%s'".formatted(topic, group);
    }
}
