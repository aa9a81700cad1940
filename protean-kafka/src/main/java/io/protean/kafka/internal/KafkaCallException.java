package io.protean.kafka.internal;

/** A call to Kafka has failed, and may work when it is made again. */
final class KafkaCallException extends RuntimeException {

    KafkaCallException(String message, Throwable cause) {
        super(message, cause);
    }
}
