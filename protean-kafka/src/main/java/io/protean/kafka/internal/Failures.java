package io.protean.kafka.internal;

import io.protean.spi.TopicRefusedException;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.InvalidRecordException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.ClusterAuthorizationException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.GroupNotEmptyException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTimestampException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Puts what Kafka's clients throw into words that name the broker, the cause and the remedy. */
record Failures(String broker, String servers, Duration timeout) {

    /** Reports a failure to do something, which is given as in "read topic 'a'". */
    KafkaCallException of(String action, Throwable failure) {
        return of(action, lasting(failure).orElseGet(() -> passing(failure)), failure);
    }

    KafkaCallException of(String action, String explanation, Throwable failure) {
        return new KafkaCallException(message(action, explanation), failure);
    }

    static String sending(String topic, String transactionalId) {
        return "send to topic '%s' with transactional id '%s'".formatted(topic, transactionalId);
    }

    /** Like {@link #of}, but a refusal if waiting will not mend the cause. */
    RuntimeException ofSender(String action, Throwable failure) {
        return lasting(failure)
                .<RuntimeException>map(why -> TopicRefusedException.ofTopic(message(action, why), failure))
                .orElseGet(() -> of(action, failure));
    }

    TopicRefusedException ofRecord(String action, int index, Throwable failure) {
        String why = has(failure, InvalidRecordException.class)
                ? "The topic does not take this record (%s). Change the topic's rules, such as its cleanup.policy."
                        .formatted(detail(failure))
                : "The record is too large (%s). Raise both the topic's max.message.bytes and protean.brokers.%s.properties.max.request.size above its size."
                        .formatted(detail(failure), broker);
        return TopicRefusedException.ofRecord(index, message(action, why), failure);
    }

    static boolean isAboutARecord(Throwable failure) {
        return has(failure, RecordTooLargeException.class)
                || has(failure, RecordBatchTooLargeException.class)
                || has(failure, InvalidRecordException.class);
    }

    static boolean has(Throwable failure, Class<? extends Throwable> type) {
        return causes(failure).anyMatch(type::isInstance);
    }

    private String message(String action, String explanation) {
        return "Broker '%s' (Kafka at %s) could not %s. %s".formatted(broker, servers, action, explanation);
    }

    private Optional<String> lasting(Throwable failure) {
        // A timeout's cause is only the last thing that the client heard, and may be out of date.
        return causes(failure)
                .takeWhile(cause -> !(cause instanceof TimeoutException))
                .flatMap(cause -> Stream.ofNullable(remedy(cause)))
                .findFirst();
    }

    private @Nullable String remedy(Throwable cause) {
        if (cause instanceof UnknownTopicOrPartitionException) {
            return "The topic does not exist. Create it, for example with a NewTopic bean, or correct its name.";
        } else if (cause instanceof TopicAuthorizationException) {
            return "The user is not authorized for the topic. Grant it Write on the topic to publish, or Read to subscribe.";
        } else if (cause instanceof TransactionalIdAuthorizationException) {
            return ("The user is not authorized for the transactional id. Grant it Write on that id, or set"
                            + " protean.brokers.%s.properties.transactional.id to a prefix that it has been granted.")
                    .formatted(broker);
        } else if (cause instanceof GroupAuthorizationException) {
            return "The user is not authorized for the group. Grant it Read on the group to subscribe, or Delete to drop it.";
        } else if (cause instanceof ClusterAuthorizationException) {
            return "The user is not authorized for the cluster. Grant it IdempotentWrite on the cluster.";
        } else if (cause instanceof AuthenticationException) {
            return "Authentication failed (%s). Correct the credentials or certificates in spring.kafka or protean.brokers.%s.properties."
                    .formatted(detail(cause), broker);
        } else if (cause instanceof InvalidTopicException) {
            return "Kafka does not allow the use of this topic (%s). Choose another name.".formatted(detail(cause));
        } else if (cause instanceof InvalidTimestampException) {
            return "The topic does not take this machine's time (%s). Correct the clock, or the topic's message.timestamp settings."
                    .formatted(detail(cause));
        } else if (cause instanceof GroupNotEmptyException) {
            return "Other consumers are members of a group with that name. Stop them, or rename the subscription.";
        }
        return null;
    }

    private String passing(Throwable failure) {
        if (has(failure, InterruptException.class)) {
            return "The thread was interrupted.";
        }
        if (has(failure, ProducerFencedException.class) || has(failure, InvalidProducerEpochException.class)) {
            return "The sender was fenced: another replica has taken over, or its transaction took too long. A new sender goes on.";
        }
        if (has(failure, TimeoutException.class)) {
            return "Kafka did not answer within %d ms. Check that it is up, and that its advertised listeners and security protocol suit this client."
                    .formatted(timeout.toMillis());
        }
        return "Kafka's client reports: %s. If that lasts, check the server and the settings in spring.kafka."
                .formatted(detail(failure));
    }

    private static String detail(Throwable failure) {
        Throwable root = causes(failure).reduce(failure, (outer, inner) -> inner);
        return root.getMessage() == null ? root.toString() : root.getMessage().replaceFirst("\\.?\\s*$", "");
    }

    private static Stream<Throwable> causes(Throwable failure) {
        return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(20);
    }
}
