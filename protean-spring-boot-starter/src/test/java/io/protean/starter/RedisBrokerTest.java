package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.broker.Broker;
import io.protean.internal.broker.Mirror;
import io.protean.internal.broker.StreamConsumer;
import io.protean.internal.redis.ExternalRedis;
import io.protean.test.internal.RedisServer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Servers.Needed
class RedisBrokerTest extends BrokerContract {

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
    Broker broker() {
        return connections.broker();
    }

    @Test
    void aReadOfLargeEntriesIsBoundedByTheirSize() throws InterruptedException {
        publish(1, Collections.nCopies(30, "x".repeat(1 << 20)).toArray(String[]::new));

        try (StreamConsumer consumer = broker().consume(stream, "group", "one")) {
            assertThat(consumer.read(500, Duration.ZERO)).hasSize(8);
            assertThat(consumer.read(500, Duration.ZERO)).hasSize(8);
            assertThat(consumer.reclaim(null, 500).entries()).hasSize(8);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ":{tagged}"})
    void aMirrorHasOneEntryForEachRecord(String keySuffix) throws InterruptedException {
        stream += keySuffix;
        Mirror mirror = broker().mirror(stream, "ours").orElseThrow();
        broker().mirror(stream, "theirs").orElseThrow().add(1, bytes("theirs"));

        List.of(1L, 2L, 1L, 7L).forEach(id -> mirror.add(id, bytes("letter " + id)));
        mirror.remove(List.of(2L, 3L));

        assertThat(remaining()).containsExactly("theirs", "letter 1", "letter 7");
        assertThat(mirror.fingerprint()).isEqualTo(new Mirror.Fingerprint(2, 8));
        assertThat(mirror.missing(List.of(1L, 2L))).containsExactly(2L);
        assertThat(mirror.ids(null)).isEqualTo(new Mirror.Ids(List.of(1L, 7L), null));
    }
}
