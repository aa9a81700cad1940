package io.protean.kafka.internal;

import io.protean.kafka.TestKafka;
import io.protean.spi.Transport;
import io.protean.test.conformance.TransportConformance;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;

class KafkaTransportTest extends TransportConformance {

    /** Below the producer's batch size, so that batches of records that fit can be too large. */
    private static final int LIMIT = 4000;

    private final TestKafka kafka = TestKafka.shared();
    private final Transport transport = Transports.to(kafka.bootstrapServers(), Transports.PATIENT);

    @Override
    protected Transport transport() {
        return transport;
    }

    @Override
    protected String createTopic(int partitions) {
        String topic = Transports.newName();
        kafka.createTopic(topic, partitions, Map.of("max.message.bytes", Integer.toString(LIMIT)));
        return topic;
    }

    @Override
    protected int tooLarge() {
        return LIMIT;
    }

    @AfterAll
    void close() {
        transport.close();
    }
}
