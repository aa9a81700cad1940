package io.protean.kafka.internal;

import java.util.Comparator;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.config.ConfigDef;

/** Which settings Kafka's clients have, and which of them are Protean's to choose. */
final class ClientKeys {

    static final ConfigDef PRODUCER = ProducerConfig.configDef();
    static final ConfigDef CONSUMER = ConsumerConfig.configDef();
    static final ConfigDef ADMIN = AdminClientConfig.configDef();

    private static final int MOST_TYPOS = 2;

    /** Each with the reason. */
    private static final Map<String, String> RESERVED = new HashMap<>();

    static {
        reserve(
                "no event may be lost, repeated or overtaken on its way to Kafka",
                "acks",
                "enable.idempotence",
                "retries",
                "transaction.two.phase.commit.enable");
        reserve("each batch is sent at once, as one transaction", "linger.ms");
        reserve("the records of one key must share a partition", "partitioner.class", "partitioner.ignore.keys");
        reserve(
                "Protean reads and writes the records' bytes itself",
                "key.serializer",
                "value.serializer",
                "key.deserializer",
                "value.deserializer",
                "interceptor.classes");
        reserve("a subscriber must not see records that their sender took back", "isolation.level");
        reserve("a subscriber must not create a topic by misspelling its name", "allow.auto.create.topics");
        reserve(
                "a subscription keeps its positions in the database, and starts at the oldest record",
                "enable.auto.commit",
                "auto.commit.interval.ms",
                "auto.offset.reset");
        reserve(
                "Protean spreads partitions over replicas itself, and names each group after its subscription",
                "group.id",
                "group.instance.id",
                "group.protocol",
                "group.remote.assignor",
                "partition.assignment.strategy",
                "session.timeout.ms",
                "heartbeat.interval.ms",
                "max.poll.interval.ms",
                "share.acknowledgement.mode",
                "share.acquire.mode");
        reserve(
                "it follows from the broker's own timeout setting",
                "max.block.ms",
                "request.timeout.ms",
                "delivery.timeout.ms",
                "default.api.timeout.ms");
        reserve("Protean talks to brokers, which bootstrap.servers names", "bootstrap.controllers");
    }

    private ClientKeys() {}

    static Optional<String> whyReserved(String key) {
        return Optional.ofNullable(RESERVED.get(key));
    }

    static boolean isKnown(String key) {
        return all().anyMatch(client -> client.names().contains(key));
    }

    /** A key that no client knows may be a plug-in's, such as a login handler's, so all of them get it. */
    static boolean isFor(ConfigDef client, String key) {
        return client.names().contains(key) || !isKnown(key);
    }

    static Stream<ConfigDef> all() {
        return Stream.of(PRODUCER, CONSUMER, ADMIN);
    }

    /** Returns the known key that this one is probably a misspelling of. */
    static Optional<String> resembling(String key) {
        String written = letters(key);
        return all().flatMap(client -> client.names().stream())
                .filter(known -> distance(written, letters(known)) <= MOST_TYPOS)
                .min(Comparator.comparingInt(known -> distance(written, letters(known))));
    }

    private static void reserve(String reason, String... keys) {
        Stream.of(keys).forEach(key -> RESERVED.put(key, reason));
    }

    /** Also drops the client's name, which spring.kafka has in front of a key and Kafka has not. */
    private static String letters(String key) {
        return key.toLowerCase(Locale.ROOT).replaceAll("^(producer|consumer|admin)\\.(properties\\.)?|[._-]", "");
    }

    private static int distance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int i = 0; i < from.length(); i++) {
            int[] next = new int[row.length];
            next[0] = i + 1;
            for (int j = 0; j < to.length(); j++) {
                int replaced = row[j] + (from.charAt(i) == to.charAt(j) ? 0 : 1);
                next[j + 1] = Math.min(replaced, Math.min(row[j + 1], next[j]) + 1);
            }
            row = next;
        }
        return row[to.length()];
    }
}
