package io.protean.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.protean.test.internal.PostgresServer;
import io.protean.test.internal.ServerKind;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import tools.jackson.databind.json.JsonMapper;

/** Gives each test empty topics on the shared Kafka, and new databases. */
abstract class WithServers {

    static PostgresServer postgres;
    static TestKafka kafka;

    @BeforeAll
    static void startServers() {
        postgres = ServerKind.configured().startPostgres();
        kafka = TestKafka.shared();
    }

    @AfterAll
    static void stopPostgres() {
        postgres.close();
    }

    @BeforeEach
    void createTopics() {
        kafka.createTopic(Installation.PAYMENTS, 6);
        kafka.createTopic(Installation.CUSTOMERS, 1);
    }

    @AfterEach
    void deleteTopics() {
        kafka.deleteTopic(Installation.PAYMENTS);
        kafka.deleteTopic(Installation.CUSTOMERS);
    }

    static Installation billing(String... settings) {
        return Installation.billing(postgres, kafka.bootstrapServers()).with(settings);
    }

    static Installation shipping(String... settings) {
        return Installation.shipping(postgres, kafka.bootstrapServers()).with(settings);
    }

    static List<ConsumerRecord<String, byte[]>> awaitRecords(String topic, int count) {
        return Replica.eventually().until(() -> kafka.readAll(topic), records -> records.size() >= count);
    }

    /** The notes of one payment's events in the wire format, in the order in which the topic has them. */
    static List<String> notesOn(TestKafka kafka, String topic, String payment) {
        return kafka.readAll(topic).stream()
                .filter(record -> record.key().equals(payment))
                .map(record -> JsonMapper.shared()
                        .readTree(record.value())
                        .at("/data/note")
                        .asString())
                .toList();
    }

    static Map<String, String> headersOf(ConsumerRecord<String, byte[]> record) {
        return Stream.of(record.headers().toArray())
                .collect(Collectors.toMap(header -> header.key(), header -> new String(header.value(), UTF_8)));
    }
}
