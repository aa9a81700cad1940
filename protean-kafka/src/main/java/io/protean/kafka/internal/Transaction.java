package io.protean.kafka.internal;

import io.protean.spi.TopicRecord;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** The records of one transaction, and Kafka's answers to them. */
final class Transaction {

    /** More than the room that the producer leaves in a batch which it makes for one large record. */
    private static final int SLACK = 32;

    private final Producer<byte[], byte[]> producer;
    private final Route route;
    private final Duration timeout;
    private final List<Future<RecordMetadata>> answers = new ArrayList<>();
    private final Queue<Exception> failures = new ConcurrentLinkedQueue<>();
    private final AtomicInteger unwritten = new AtomicInteger();

    Transaction(Producer<byte[], byte[]> producer, Route route, Duration timeout) {
        this.producer = producer;
        this.route = route;
        this.timeout = timeout;
    }

    /** Begins the transaction and hands the records to the producer. */
    void write(List<TopicRecord> records) {
        unwritten.set(records.size());
        producer.beginTransaction();
        boolean afterLarge = false;
        for (TopicRecord record : records) {
            ProducerRecord<byte[], byte[]> converted = Records.toKafka(route.topic(), record);
            // A tiny record would join a large one's batch. If Kafka refused the two, the producer would split them
            // into the same batch again until its time ran out.
            if (afterLarge && Records.leastSize(converted) < SLACK) {
                awaitAnswers();
                afterLarge = false;
            }
            afterLarge |= Records.greatestSize(converted) > route.batchSize();
            answers.add(producer.send(converted, this::answered));
            // Each further record could wait for a whole timeout again.
            if (!failures.isEmpty()) {
                throw new KafkaException(failures.peek());
            }
        }
    }

    /** The producer's own flush has no deadline while it is looking for its coordinator. */
    void awaitAnswers() {
        answers.forEach(answer -> Futures.await(answer, timeout));
        answers.clear();
    }

    boolean hasWrittenAll() {
        return unwritten.get() == 0;
    }

    /** What the producer throws may be a mere consequence, such as a gap in its sequence numbers. */
    Throwable firstFailure(RuntimeException thrown) {
        if (thrown instanceof InterruptException) {
            return thrown;
        }
        return Stream.<Throwable>concat(failures.stream(), Stream.of(thrown))
                .filter(Failures::isAboutARecord)
                .findFirst()
                .orElse(Objects.requireNonNullElse(failures.peek(), thrown));
    }

    private void answered(@Nullable RecordMetadata place, @Nullable Exception failure) {
        if (failure == null) {
            unwritten.decrementAndGet();
        } else {
            failures.add(failure);
        }
    }
}
