package io.protean.benchmark.harness;

import io.protean.test.internal.EmbeddedKafkaServer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.clients.admin.NewTopic;

/** A new broker with the one topic that a contender publishes to. */
final class Kafka implements AutoCloseable {
    private static final String TOPIC = "bank.account";
    private static final int PARTITIONS = 4;

    /** The flags for tests leave out the optimizing compiler, which would count against whoever makes more requests. */
    private final EmbeddedKafkaServer server =
            EmbeddedKafkaServer.start(Map.of(EmbeddedKafkaServer.JVM_FLAGS, "-Xmx512m"));

    /** Returns the properties with which a contender finds it. */
    Map<String, String> createTopic() throws InterruptedException {
        try (Admin admin =
                Admin.create(Map.of(AdminClientConfig.BOOTSTRAP_SERVERS_CONFIG, server.bootstrapServers()))) {
            admin.createTopics(List.of(new NewTopic(TOPIC, PARTITIONS, (short) 1)))
                    .all()
                    .get();
        } catch (ExecutionException failure) {
            throw new IllegalStateException("The topic " + TOPIC + " could not be created", failure);
        }
        return Map.of("spring.kafka.bootstrap-servers", server.bootstrapServers(), "trial.topic", TOPIC);
    }

    @Override
    public void close() {
        server.close();
    }
}
