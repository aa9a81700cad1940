package io.protean.kafka.internal;

import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;

final class Futures {

    private Futures() {}

    /** Throws as Kafka's blocking calls do. It has its own deadline, since a call may make several requests in a row. */
    static <T> T await(Future<T> future, Duration patience) {
        try {
            return future.get(patience.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            throw e.getCause() instanceof KafkaException cause ? cause : new KafkaException(e.getCause());
        } catch (java.util.concurrent.TimeoutException e) {
            throw new TimeoutException("The request is still unanswered");
        } catch (InterruptedException e) {
            throw new InterruptException(e);
        }
    }
}
