package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.redis.ExternalRedis;
import io.protean.spi.Broker;
import io.protean.spi.StreamConsumer;
import io.protean.test.conformance.BrokerConformance;
import io.protean.test.internal.RedisServer;
import java.time.Duration;
import java.util.Collections;
import java.util.UUID;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

@Servers.Needed
class RedisBrokerTest extends BrokerConformance {

    @AutoClose
    private ExternalRedis connections;

    ExternalRedis connect() {
        RedisServer server = Servers.shared().redis;
        return new ExternalRedis("redis://" + server.host() + ":" + server.port(), false, Duration.ofSeconds(60));
    }

    @BeforeAll
    void connectOnce() {
        connections = connect();
    }

    @Override
    protected Broker broker() {
        return connections.broker();
    }

    @Test
    void aReadOfLargeEntriesIsBoundedByTheirSize() throws InterruptedException {
        String stream = "large::" + UUID.randomUUID();
        broker().publish(stream, new Broker.Run("t", 0, 1, Collections.nCopies(30, new byte[1 << 20])));

        try (StreamConsumer consumer = broker().consume(stream, "group", "one")) {
            assertThat(consumer.read(500, Duration.ZERO)).hasSize(8);
            assertThat(consumer.read(500, Duration.ZERO)).hasSize(8);
            assertThat(consumer.reclaim(null, 500).entries()).hasSize(8);
        }
    }
}
