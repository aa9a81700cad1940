package io.protean.kafka.internal;

import io.protean.spi.TopicRecord;
import io.protean.spi.TopicSender;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Sends each batch as one transaction. It never makes a second producer: that would take the fence back from a sender
 * that has replaced this one.
 */
final class KafkaSender implements TopicSender {

    private static final String NO_COORDINATOR = "Kafka answers, but does not start transactions. On a cluster of fewer"
            + " than three nodes, lower its transaction.state.log.replication.factor and transaction.state.log.min.isr.";

    private final Endpoint endpoint;
    private final Producer<byte[], byte[]> producer;
    private final Route route;
    private final String action;
    private final Runnable reduceBatches;
    private final Runnable closing;

    private KafkaSender(Endpoint endpoint, Producer<byte[], byte[]> producer, Route route, Runnable reduceBatches) {
        this.endpoint = endpoint;
        this.producer = producer;
        this.route = route;
        this.action = Failures.sending(route.topic(), route.transactionalId());
        this.reduceBatches = reduceBatches;
        this.closing = endpoint.clients().add(() -> producer.close(Closing.GRACE));
    }

    static KafkaSender open(Endpoint endpoint, Producer<byte[], byte[]> producer, Route route, Runnable reduceBatches) {
        KafkaSender sender = new KafkaSender(endpoint, producer, route, reduceBatches);
        try {
            producer.initTransactions();
            return sender;
        } catch (RuntimeException e) {
            sender.close();
            if (e instanceof TimeoutException && sender.kafkaAnswers()) {
                throw endpoint.failures().of(sender.action, NO_COORDINATOR, e);
            }
            throw endpoint.failures().ofSender(sender.action, e);
        }
    }

    @Override
    public void send(List<TopicRecord> records) {
        if (records.isEmpty()) {
            return;
        }
        Transaction transaction = new Transaction(producer, route, endpoint.timeout());
        try {
            transaction.write(records);
            producer.commitTransaction();
        } catch (RuntimeException e) {
            RuntimeException failure = transaction.hasWrittenAll()
                    // The commit may have gone through, so this is no refusal whatever its cause.
                    ? endpoint.failures().of(action, e)
                    : explain(records, transaction.firstFailure(e));
            // Closing aborts the transaction, which holds up the topic's readers while it is open.
            close();
            throw failure;
        }
    }

    @Override
    public void close() {
        closing.run();
    }

    private RuntimeException explain(List<TopicRecord> records, Throwable failure) {
        if (Failures.isAboutARecord(failure)) {
            try {
                return findRefused(records, failure);
            } catch (RuntimeException e) {
                return endpoint.failures().ofSender(action, e);
            }
        }
        if (!Failures.has(failure, TimeoutException.class)) {
            return endpoint.failures().ofSender(action, failure);
        }
        if (hasSplitBatches()) {
            reduceBatches.run();
        }
        return endpoint.failures()
                .ofSender(
                        action,
                        endpoint.cluster()
                                .trouble(route.topic())
                                .map(Throwable.class::cast)
                                .orElse(failure));
    }

    /** Kafka fails a record's neighbours with that record's exception, so this halves the batch until one fails alone. */
    private RuntimeException findRefused(List<TopicRecord> records, Throwable failure) {
        if (records.size() == 1) {
            return endpoint.failures().ofRecord(action, 0, failure);
        }
        int from = 0;
        int to = records.size();
        while (to - from > 1) {
            int middle = (from + to) >>> 1;
            if (refusalOf(records.subList(from, middle)).isPresent()) {
                to = middle;
            } else {
                from = middle;
            }
        }
        Optional<Throwable> alone = refusalOf(records.subList(from, to));
        return alone.isPresent()
                ? endpoint.failures().ofRecord(action, from, alone.get())
                : endpoint.failures().of(action, failure);
    }

    /** Aborts the last transaction, and tries records in one that is never committed. */
    private Optional<Throwable> refusalOf(List<TopicRecord> records) {
        producer.abortTransaction();
        Transaction trial = new Transaction(producer, route, endpoint.timeout());
        try {
            trial.write(records);
            trial.awaitAnswers();
            return Optional.empty();
        } catch (KafkaException e) {
            Throwable failure = trial.firstFailure(e);
            if (!Failures.isAboutARecord(failure)) {
                throw e;
            }
            return Optional.of(failure);
        }
    }

    private boolean kafkaAnswers() {
        return endpoint.cluster()
                .trouble(route.topic())
                .map(UnknownTopicOrPartitionException.class::isInstance)
                .orElse(true);
    }

    private boolean hasSplitBatches() {
        return producer.metrics().values().stream()
                .anyMatch(metric -> metric.metricName().name().equals("batch-split-total")
                        && metric.metricValue() instanceof Number splits
                        && splits.longValue() > 0);
    }
}
