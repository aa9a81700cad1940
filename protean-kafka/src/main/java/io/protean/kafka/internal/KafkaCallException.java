package io.protean.kafka.internal;

import io.protean.exception.ProteanException;

/** A call to Kafka has failed, and may work when it is made again. */
final class KafkaCallException extends ProteanException {

    KafkaCallException(String message, Throwable cause) {
        super(message, cause);
    }
}
