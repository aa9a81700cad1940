package io.protean.kafka.internal;

import static io.protean.kafka.internal.Transports.ALL;
import static io.protean.kafka.internal.Transports.newName;
import static io.protean.kafka.internal.Transports.read;
import static io.protean.kafka.internal.Transports.records;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.protean.kafka.TestKafka;
import io.protean.spi.TopicReader;
import io.protean.spi.TopicRefusedException;
import io.protean.spi.TopicSender;
import io.protean.spi.Transport;
import io.protean.test.internal.EmbeddedKafkaServer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("processes")
class KafkaOutageTest {

    private static final Duration SHORT = Duration.ofSeconds(3);

    private static TestKafka kafka;

    private final Transport transport = Transports.to(kafka.bootstrapServers(), SHORT);
    private final String topic = newName();

    @BeforeAll
    static void start() {
        kafka = new TestKafka(EmbeddedKafkaServer.start());
    }

    @AfterAll
    static void stop() {
        kafka.close();
    }

    @AfterEach
    void close() {
        transport.close();
    }

    @Test
    void callsFailWhileTheServerIsFrozenAndWorkAgainAfterwards() {
        survives(kafka.server()::freeze, kafka.server()::thaw);
    }

    @Test
    void callsFailWhileTheServerIsDeadAndWorkAgainAfterARestart() {
        survives(kafka.server()::kill, kafka.server()::restart);
    }

    @Test
    void anInterruptEndsASendToAFrozenServer() {
        kafka.createTopic(topic, 1);
        // Longer than a test may take.
        try (Transport patient = Transports.to(kafka.bootstrapServers(), Duration.ofMinutes(10))) {
            TopicSender sender = patient.openSender(topic, topic);
            kafka.server().freeze();
            CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS).execute(Thread.currentThread()::interrupt);

            assertThatThrownBy(() -> sender.send(records("a"))).hasMessageContaining("interrupted");
            assertThat(Thread.interrupted()).isTrue();
        } finally {
            kafka.server().thaw();
        }
    }

    @Test
    void aTopicThatIsDeletedInUseIsToldFromAnOutage() {
        kafka.createTopic(topic, 1);
        try (Transport usual = Transports.to(kafka.bootstrapServers(), Duration.ofSeconds(10))) {
            TopicSender sender = retried(() -> usual.openSender(topic, topic));
            TopicReader reader = retried(() -> usual.openReader(topic, topic, ALL, List.of()));
            sender.send(records("a"));

            kafka.deleteTopic(topic);

            assertThatThrownBy(() -> read(reader, 10)).hasMessageContaining("does not exist");
            assertThatThrownBy(() -> sender.send(records("b")))
                    .isInstanceOf(TopicRefusedException.class)
                    .hasMessageContaining("does not exist");
        }
    }

    @Test
    void aNodeWithTheDefaultsOfAClusterGetsAHint() {
        try (TestKafka lonely = new TestKafka(
                        EmbeddedKafkaServer.start(Map.of("transaction.state.log.replication.factor", "3")));
                Transport hasty = Transports.to(lonely.bootstrapServers(), SHORT)) {
            lonely.createTopic(topic, 1);

            await().atMost(Duration.ofSeconds(90))
                    .untilAsserted(() -> assertThatThrownBy(() -> hasty.openSender(topic, topic))
                            .isInstanceOf(KafkaCallException.class)
                            .hasMessageContaining("transaction.state.log.replication.factor"));
        }
    }

    private void survives(Runnable outage, Runnable recovery) {
        kafka.createTopic(topic, 1);
        TopicSender sender = retried(() -> senderAfter("before"));
        TopicReader reader = retried(() -> transport.openReader(topic, topic, ALL, List.of()));

        outage.run();
        try {
            List<ThrowingCallable> calls = List.of(
                    () -> sender.send(records("during")),
                    () -> read(reader, 10),
                    () -> transport.openSender(topic, topic),
                    transport::ping);
            assertThat(calls)
                    .allSatisfy(call -> assertThatThrownBy(call)
                            .isInstanceOf(KafkaCallException.class)
                            .hasMessageContainingAll("company", "did not answer"));
            sender.close();
            reader.close();
        } finally {
            recovery.run();
        }

        retried(() -> senderAfter("after"));
        await().atMost(Duration.ofSeconds(90))
                .untilAsserted(() -> assertThat(kafka.readAll(topic).stream()
                                .map(record -> new String(record.value(), UTF_8))
                                .distinct())
                        .containsExactly("before", "after"));
    }

    private TopicSender senderAfter(String text) {
        TopicSender sender = transport.openSender(topic, topic);
        sender.send(records(text));
        return sender;
    }

    /** The timeout is short, and a server that has just started may miss it. */
    private static <T> T retried(Callable<T> call) {
        return await().atMost(Duration.ofSeconds(90))
                .ignoreException(KafkaCallException.class)
                .until(call, Objects::nonNull);
    }
}
