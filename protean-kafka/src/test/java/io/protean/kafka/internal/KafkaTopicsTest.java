package io.protean.kafka.internal;

import static io.protean.kafka.TestKafka.get;
import static io.protean.kafka.internal.Transports.ALL;
import static io.protean.kafka.internal.Transports.PATIENT;
import static io.protean.kafka.internal.Transports.newName;
import static io.protean.kafka.internal.Transports.read;
import static io.protean.kafka.internal.Transports.records;
import static io.protean.kafka.internal.Transports.send;
import static io.protean.kafka.internal.Transports.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.kafka.TestKafka;
import io.protean.spi.TopicReader;
import io.protean.spi.TopicReader.Position;
import io.protean.spi.TopicReader.Received;
import io.protean.spi.TopicReader.Share;
import io.protean.spi.TopicRecord;
import io.protean.spi.TopicRefusedException;
import io.protean.spi.TopicSender;
import io.protean.spi.Transport;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** What is peculiar to Kafka's topics, on a server that stays well. */
@Tag("processes")
@ExtendWith(OutputCaptureExtension.class)
class KafkaTopicsTest {

    private final TestKafka kafka = TestKafka.shared();
    private final Transport transport = Transports.to(kafka.bootstrapServers(), PATIENT);
    private final String topic = newName();

    @AfterEach
    void close() {
        transport.close();
    }

    @Test
    void anAddedPartitionIsReadFromItsStart() {
        kafka.createTopic(topic, 1);
        TopicReader reader = transport.openReader(topic, topic, new Share(1, 2), List.of());

        kafka.addPartitions(topic, 2);
        try (KafkaProducer<byte[], byte[]> producer = producer(Map.of())) {
            get(producer.send(new ProducerRecord<>(topic, 1, null, "new".getBytes(UTF_8))));
        }

        assertThat(texts(read(reader, 1))).containsExactly("new");
    }

    @Test
    void aTopicThatIsMadeAgainIsReadFromItsStart(CapturedOutput output) {
        kafka.createTopic(topic, 1);
        send(transport, topic, records("old"));
        TopicReader reader = reader(List.of());
        Position old = read(reader, 1).get(0).position();

        kafka.deleteTopic(topic);
        kafka.createTopic(topic, 1);
        // More than the old one had, so that the reader's offset is a valid one here too.
        send(transport, topic, records("a", "b", "c", "d"));

        List<Received> again = read(reader, 4);
        assertThat(texts(again)).containsExactly("a", "b", "c", "d");
        assertThat(again).noneMatch(received -> received.position().generation().equals(old.generation()));
        assertThat(output).containsOnlyOnce("Topic '" + topic + "' has been deleted and made again");
    }

    @Test
    void aPositionThatIsGoneIsReportedAndLeadsToTheOldestRecord(CapturedOutput output) {
        kafka.createTopic(topic, 1);
        send(transport, topic, records("a", "b", "c"));
        Position first = read(reader(List.of()), 1).get(0).position();
        get(kafka.admin()
                .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(2)))
                .all());

        assertThat(transport.backlog(topic, topic, List.of(first)).get(0))
                .as("with the marker")
                .isEqualTo(2);
        assertThat(texts(read(reader(List.of(first)), 1))).containsExactly("c");
        assertThat(texts(read(reader(List.of(new Position(0, 99, first.generation()))), 1)))
                .containsExactly("c");
        assertThat(output).containsOnlyOnce("has lost offsets 0 to 1").containsOnlyOnce("was at offset 99");
    }

    @Test
    void theOpenTransactionOfAFencedSenderIsAborted() {
        kafka.createTopic(topic, 1);
        try (KafkaProducer<byte[], byte[]> frozen = producer(Map.of("transactional.id", topic))) {
            frozen.initTransactions();
            frozen.beginTransaction();
            get(frozen.send(new ProducerRecord<>(topic, "stale".getBytes(UTF_8))));

            send(transport, topic, records("new"));

            assertThatThrownBy(frozen::commitTransaction).isInstanceOf(KafkaException.class);
        }
        assertThat(texts(read(reader(List.of()), 1))).containsExactly("new");
    }

    @Test
    void aRecordOverTheClientsLimitIsFoundAmongOthers() {
        kafka.createTopic(topic, 3);
        List<TopicRecord> batch = new ArrayList<>(IntStream.range(0, 500)
                .mapToObj(index -> new TopicRecord("key-" + index, Map.of(), new byte[100]))
                .toList());
        batch.set(321, new TopicRecord("large", Map.of(), new byte[2 << 20]));

        assertThatExceptionOfType(TopicRefusedException.class)
                .isThrownBy(() -> send(transport, topic, batch))
                .withMessageContainingAll("too large", "max.request.size")
                .satisfies(refusal -> assertThat(refusal.recordIndex()).hasValue(321));
        assertThat(kafka.readAll(topic)).isEmpty();
    }

    @Test
    void aRecordThatTheTopicFindsInvalidIsRefused() {
        kafka.createTopic(topic, 1, Map.of("cleanup.policy", "compact"));
        List<TopicRecord> batch = new ArrayList<>(records("a", "b", "c"));
        batch.add(2, new TopicRecord(null, Map.of(), new byte[1]));

        assertThatExceptionOfType(TopicRefusedException.class)
                .isThrownBy(() -> send(transport, topic, batch))
                .withMessageContaining("cleanup.policy")
                .satisfies(refusal -> assertThat(refusal.recordIndex()).hasValue(2));
    }

    @Test
    void aRecordThatBarelyFitsIsTakenWithATinyOneAfterIt() {
        kafka.createTopic(topic, 1, Map.of("max.message.bytes", "4000"));

        send(
                transport,
                topic,
                List.of(new TopicRecord(null, Map.of(), new byte[3929]), new TopicRecord(null, Map.of(), null)));

        assertThat(read(reader(List.of()), 2)).hasSize(2);
    }

    @Test
    void foreignKeysAndHeadersAreReadAsText() {
        kafka.createTopic(topic, 1);
        ProducerRecord<byte[], byte[]> record = new ProducerRecord<>(topic, new byte[] {-1, 10}, null);
        record.headers()
                .add("twice", new byte[] {'a'})
                .add("twice", new byte[] {'b'})
                .add("none", null);
        try (KafkaProducer<byte[], byte[]> producer = producer(Map.of())) {
            get(producer.send(record));
        }

        assertThat(read(reader(List.of()), 1).get(0).content())
                .isEqualTo(new TopicRecord("ff0a", Map.of("twice", "b"), null));
    }

    @Test
    void closingTheTransportEndsAReadOnAnotherThread() {
        kafka.createTopic(topic, 1);
        TopicReader reader = reader(List.of());
        TopicSender sender = transport.openSender(topic, topic);
        CompletableFuture<Void> closed = CompletableFuture.runAsync(
                transport::close, CompletableFuture.delayedExecutor(200, TimeUnit.MILLISECONDS));

        assertThatThrownBy(() -> read(reader, 1)).isInstanceOf(KafkaCallException.class);
        closed.join();
        assertThatThrownBy(() -> transport.openSender(topic, topic)).isInstanceOf(KafkaCallException.class);
        sender.close();
    }

    private TopicReader reader(List<Position> positions) {
        return transport.openReader(topic, topic, ALL, positions);
    }

    private KafkaProducer<byte[], byte[]> producer(Map<String, Object> more) {
        Map<String, Object> settings = new HashMap<>(more);
        settings.put("bootstrap.servers", kafka.bootstrapServers());
        return new KafkaProducer<>(settings, new ByteArraySerializer(), new ByteArraySerializer());
    }
}
