package io.protean.kafka.internal;

import static io.protean.kafka.TestKafka.get;
import static io.protean.kafka.internal.Transports.ALL;
import static io.protean.kafka.internal.Transports.PATIENT;
import static io.protean.kafka.internal.Transports.application;
import static io.protean.kafka.internal.Transports.eventually;
import static io.protean.kafka.internal.Transports.newName;
import static io.protean.kafka.internal.Transports.read;
import static io.protean.kafka.internal.Transports.records;
import static io.protean.kafka.internal.Transports.send;
import static io.protean.kafka.internal.Transports.texts;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.protean.kafka.TestKafka;
import io.protean.spi.TopicReader;
import io.protean.spi.TopicReader.Position;
import io.protean.spi.TopicRecord;
import io.protean.spi.TopicRefusedException;
import io.protean.spi.Transport;
import io.protean.test.internal.EmbeddedKafkaServer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** On a server with passwords and ACLs, which also makes topics by itself for those who may. */
@Tag("processes")
@ExtendWith(OutputCaptureExtension.class)
class KafkaSecurityTest {

    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required ";

    private static TestKafka kafka;

    private final String topic = newName();

    @BeforeAll
    static void start() {
        kafka = new TestKafka(EmbeddedKafkaServer.start(Map.of(
                "listener.security.protocol.map", "CLIENT:SASL_PLAINTEXT,INTERNAL:PLAINTEXT,CONTROLLER:PLAINTEXT",
                "sasl.enabled.mechanisms", "PLAIN",
                "listener.name.client.plain.sasl.jaas.config", LOGIN + "user_shop=\"secret\";",
                "authorizer.class.name", "org.apache.kafka.metadata.authorizer.StandardAuthorizer",
                "super.users", "User:ANONYMOUS",
                "auto.create.topics.enable", "true")));
        grant(ResourceType.TRANSACTIONAL_ID, "shop-", AclOperation.WRITE);
    }

    @AfterAll
    static void stop() {
        kafka.close();
    }

    @Test
    void eachMissingGrantIsNamedUntilAllWorks() {
        kafka.createTopic(topic, 1);
        try (Transport transport = transport("secret", Map.of("transactional.id", "shop-"), PATIENT);
                Transport unprefixed = transport("secret", Map.of(), PATIENT)) {
            assertRefused(transport, "Write on the topic");
            grant(ResourceType.TOPIC, topic, AclOperation.DESCRIBE);
            assertRefused(transport, "Write on the topic");
            grant(ResourceType.TOPIC, topic, AclOperation.WRITE);
            assertRefused(unprefixed, "protean.brokers.company.properties.transactional.id");
            send(transport, topic, records("a"));

            assertThatThrownBy(() -> first(transport)).hasMessageContaining("Read on the group");
            grant(ResourceType.GROUP, topic, AclOperation.READ);
            assertThatThrownBy(() -> first(transport)).hasMessageContaining("Read to subscribe");
            grant(ResourceType.TOPIC, topic, AclOperation.READ);
            assertThat(first(transport)).containsExactly("a");
            assertThat(transport.backlog(topic, topic, List.of()).get(0)).isPositive();
            transport.ping();

            assertThatThrownBy(() -> transport.dropGroup(topic)).hasMessageContaining("Delete to drop it");
            grant(ResourceType.GROUP, topic, AclOperation.DELETE);
            transport.dropGroup(topic);
        }
    }

    @Test
    void aWrongPasswordIsARefusalThatDoesNotShowIt() {
        try (Transport transport = transport("mistyped", Map.of(), PATIENT)) {
            assertRefused(transport, "Authentication failed");
            assertThatThrownBy(transport::ping)
                    .hasMessageContaining("Authentication failed")
                    .hasMessageNotContaining("mistyped");
        }
    }

    @Test
    void anAcknowledgementThatIsNotAllowedIsLoggedOnce(CapturedOutput output) {
        kafka.createTopic(topic, 1);
        grant(ResourceType.TOPIC, topic, AclOperation.READ);
        String generation = get(kafka.admin().describeTopics(List.of(topic)).allTopicNames())
                .get(topic)
                .topicId()
                .toString();
        List<Position> start = List.of(new Position(0, 0, generation));
        String warning = "could not record the progress of group '" + topic;
        try (Transport transport = transport("secret", Map.of(), PATIENT)) {
            TopicReader reader = transport.openReader(topic, topic, ALL, start);
            eventually(() -> {
                reader.acknowledge(start);
                reader.read(1, Duration.ofMillis(50));
                return output.getAll().contains(warning);
            });

            reader.acknowledge(start);
            kafka.send(topic, "key", Map.of(), "a".getBytes(UTF_8));

            assertThat(texts(read(reader, 1))).containsExactly("a");
        }
        assertThat(output).containsOnlyOnce(warning);
    }

    @Test
    void aTopicIsMadeByTheFirstSendWhereTheServerDoesThat() {
        grant(ResourceType.TOPIC, topic, AclOperation.WRITE);
        grant(ResourceType.TOPIC, topic, AclOperation.CREATE);
        try (Transport transport = transport("secret", Map.of("transactional.id", "shop-"), PATIENT)) {
            send(transport, topic, records("a"));
        }

        eventually(() -> kafka.readAll(topic).size() == 1);
    }

    @Test
    void smallRecordsGetThroughALowLimitThatMayNotBeAskedFor() {
        kafka.createTopic(topic, 1, Map.of("max.message.bytes", "5000"));
        grant(ResourceType.TOPIC, topic, AclOperation.WRITE);
        List<TopicRecord> batch = Collections.nCopies(50, new TopicRecord("key", Map.of(), new byte[1000]));
        try (Transport transport = transport("secret", Map.of("transactional.id", "shop-"), Duration.ofSeconds(5))) {
            // Some versions of the client time out until the batches have been made smaller.
            await().atMost(Duration.ofSeconds(90))
                    .ignoreException(KafkaCallException.class)
                    .untilAsserted(() -> send(transport, topic, batch));
        }

        eventually(() -> kafka.readAll(topic).size() >= batch.size());
    }

    private List<String> first(Transport transport) {
        try (TopicReader reader = transport.openReader(topic, topic, ALL, List.of())) {
            return texts(read(reader, 1));
        }
    }

    private void assertRefused(Transport transport, String advice) {
        assertThatExceptionOfType(TopicRefusedException.class)
                .isThrownBy(() -> send(transport, topic, records("refused")))
                .withMessageContainingAll("company", topic, advice)
                .satisfies(refusal -> assertThat(refusal.recordIndex()).isEmpty());
    }

    private static Transport transport(String password, Map<String, String> properties, Duration timeout) {
        return Transports.of(
                application(kafka.bootstrapServers())
                        .withPropertyValues(
                                "spring.kafka.security.protocol=SASL_PLAINTEXT",
                                "spring.kafka.properties.sasl.mechanism=PLAIN",
                                "spring.kafka.properties.sasl.jaas.config=" + LOGIN
                                        + "username=\"shop\" password=\"%s\";".formatted(password)),
                properties,
                timeout);
    }

    private static void grant(ResourceType type, String prefix, AclOperation operation) {
        AclBinding grant = new AclBinding(
                new ResourcePattern(type, prefix, PatternType.PREFIXED),
                new AccessControlEntry("User:shop", "*", operation, AclPermissionType.ALLOW));
        get(kafka.admin().createAcls(List.of(grant)).all());
        eventually(() ->
                !get(kafka.admin().describeAcls(grant.toFilter()).values()).isEmpty());
    }
}
