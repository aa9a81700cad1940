package io.protean.kafka;

import static io.protean.kafka.Replica.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.billing.Billing;
import io.protean.Domain;
import io.protean.test.internal.EmbeddedKafkaServer;
import io.protean.test.internal.TcpProxy;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Tag("processes")
class PublishingTest extends WithServers {

    private static final String TOO_LARGE = "x".repeat(6000);

    @ParameterizedTest
    @EnumSource(Freezer.Moment.class)
    void aFrozenPublisherThatWakesPutsNoOldEventAfterANewerOne(Freezer.Moment moment) {
        Installation billing = billing();
        Freezer freezer = new Freezer(moment);
        try (TcpProxy database = new TcpProxy(postgres.host(), postgres.port());
                Replica frozen = billing.behind(database).start(freezer)) {
            frozen.pay("p-1", "one");
            freezer.awaitFrozen();
            database.hang();
            try (Replica successor = billing.start()) {
                successor.pay("p-1", "two", "three");
                eventually().until(() -> successor.outbox().pending() == 0);
                database.restore();
                freezer.thaw();
                frozen.pay("p-1", "four");
                eventually().until(() -> successor.outbox().pending() == 0);
            }
        }

        // What was sent and not yet recorded is sent again by the successor, before anything newer.
        assertThat(notesOn(kafka, Installation.PAYMENTS, "p-1"))
                .isEqualTo(
                        moment == Freezer.Moment.AFTER_SENDING
                                ? List.of("one", "one", "two", "three", "four")
                                : List.of("one", "two", "three", "four"));
        assertThat(kafka.readAll(Installation.PAYMENTS).stream()
                        .map(record -> headersOf(record).get("protean_id"))
                        .distinct())
                .hasSize(4);
    }

    @Test
    void anEventThatIsTooLargeHoldsUpOnlyItsAggregateAndFollowsOnceTheTopicTakesIt() {
        kafka.setTopicConfig(Installation.PAYMENTS, "max.message.bytes", "4000");
        Installation billing =
                billing("spring.main.web-application-type=servlet", "management.endpoint.health.show-details=always");
        try (Replica first = billing.start()) {
            first.bean(Domain.class).inUnitOfWork(() -> {
                first.pay("large", "before", TOO_LARGE, "behind");
                first.pay("small", "one");
                return first;
            });
            first.pay("large", "later");
            first.pay("small", "two");

            awaitRecords(Installation.PAYMENTS, 3);
            eventually().until(() -> first.outbox().pending() == 3);
            assertThat(first.outbox().refusal())
                    .contains("billing::payment-large", "max.message.bytes", "protean outbox skip ");
            eventually()
                    .untilAsserted(() -> assertThat(
                                    first.http().get("/actuator/health").body())
                            .contains("STALLED", "max.message.bytes"));
            assertThat(first.http().get("/actuator/health/readiness").statusCode())
                    .isEqualTo(200);
            // The parked events must outlast the cleaning of the outbox.
            eventually()
                    .until(() -> billing.count("protean_system.streams where broker = 'company' and pruned > 0") == 1);
        }
        assertThat(notesOn(kafka, Installation.PAYMENTS, "large")).containsExactly("before");
        assertThat(notesOn(kafka, Installation.PAYMENTS, "small")).containsExactly("one", "two");

        try (Replica second = billing.start()) {
            second.pay("large", "after a restart");
            kafka.setTopicConfig(Installation.PAYMENTS, "max.message.bytes", "100000");

            eventually().until(() -> second.outbox().pending() == 0);
            assertThat(notesOn(kafka, Installation.PAYMENTS, "large"))
                    .containsExactly("before", TOO_LARGE, "behind", "later", "after a restart");
            assertThat(second.outbox().refusal()).isNull();
            eventually()
                    .until(() -> second.problems().isEmpty() && second.outbox().kept() == 0);
        }
    }

    @Test
    void anOperatorSeesARefusedEventAndSkipsIt() throws IOException {
        kafka.setTopicConfig(Installation.PAYMENTS, "max.message.bytes", "4000");
        Installation billing = billing();
        try (Replica replica = billing.start()) {
            replica.pay("large", TOO_LARGE, "behind");
            eventually().until(() -> billing.count("protean_system.parked_events") == 2);
            List<String> ids = billing.sql()
                    .sql("select message_id from protean_system.parked_events order by position")
                    .query(String.class)
                    .list();

            assertThat(run(billing, 0, "outbox", "status"))
                    .contains("Refused by company", "protean outbox skip " + ids.get(0));
            assertThat(run(billing, 1, "outbox", "skip", ids.get(1), "--yes")).contains("No broker refuses");
            assertThat(run(billing, 0, "outbox", "skip", ids.get(0), "--yes")).contains("Skipped");

            eventually().until(() -> replica.outbox().pending() == 0);
            assertThat(notesOn(kafka, Installation.PAYMENTS, "large")).containsExactly("behind");
        }
    }

    @Test
    void aMissingTopicIsReportedAndItsEventsFollowOnceItExists() {
        try (Replica replica =
                billing("protean.brokers.company.topics.payment=money-in").start()) {
            replica.pay("p-1", "one", "two");

            assertThat(eventually().until(() -> replica.outbox().refusal(), Objects::nonNull))
                    .contains("money-in")
                    .containsIgnoringCase("create");
            eventually().until(() -> replica.problems().toString().contains("money-in"));
            assertThat(replica.outbox().pending()).isEqualTo(2);

            kafka.createTopic("money-in", 2);
            eventually()
                    .until(() -> replica.outbox().pending() == 0
                            && replica.problems().isEmpty());
            assertThat(notesOn(kafka, "money-in", "p-1")).containsExactly("one", "two");
            assertThat(replica.outbox().refusal()).isNull();
        }
    }

    @Test
    void aKafkaThatIsDownHoldsUpNoCommandAndNoOtherBroker() {
        try (TestKafka flaky = new TestKafka(EmbeddedKafkaServer.start())) {
            flaky.createTopic(Installation.PAYMENTS, 2);
            flaky.server().kill();
            Installation billing = billing(
                    "protean.outbox.external-brokers=company,other",
                    "protean.brokers.company.properties.bootstrap.servers=" + flaky.bootstrapServers(),
                    "protean.brokers.company.timeout=2s",
                    "protean.brokers.other.type=kafka",
                    "protean.health.stall-threshold=3s",
                    "management.endpoint.health.show-details=always",
                    "spring.main.web-application-type=servlet");
            try (Replica replica = billing.start()) {
                replica.pay("p-1", "one", "two");

                assertThat(awaitRecords(Installation.PAYMENTS, 2)).hasSize(2);
                eventually().until(() -> replica.problems().toString().contains("company"));
                assertThat(replica.outbox().pending()).isEqualTo(2);
                assertThat(replica.outbox().refusal()).isNull();
                eventually()
                        .untilAsserted(() -> assertThat(
                                        replica.http().get("/actuator/health").body())
                                .contains("STALLED", "\"broker.company\":\"unavailable", "\"broker.other\":\"ok"));
                assertThat(replica.http().get("/actuator/health/readiness").statusCode())
                        .isEqualTo(200);
                assertThat(replica.http().get("/actuator/health/liveness").statusCode())
                        .isEqualTo(200);

                flaky.server().restart();
                eventually().until(() -> replica.outbox().pending() == 0);
                assertThat(notesOn(flaky, Installation.PAYMENTS, "p-1")).containsExactly("one", "two");
                eventually()
                        .until(() ->
                                replica.http().get("/actuator/health").body().contains("\"broker.company\":\"ok"));
            }
        }
    }

    @Test
    void theCheckFindsAWrongSettingOfKafkasClients() throws IOException {
        assertThat(run(billing("protean.brokers.company.properties.acks=1"), 1, "check"))
                .contains("protean.brokers.company.properties.acks", "1 error");
    }

    /** That setting makes Boot add a second transaction manager. */
    @Test
    void theApplicationsOwnKafkaTransactionsDoNotGetInTheWay() {
        try (Replica replica =
                billing("spring.kafka.producer.transaction-id-prefix=own-").start()) {
            replica.pay("p-1", "one");

            assertThat(awaitRecords(Installation.PAYMENTS, 1)).hasSize(1);
        }
    }

    @Test
    void aServiceWithNoDatabaseParksAndPublishesToo() {
        kafka.setTopicConfig(Installation.PAYMENTS, "max.message.bytes", "4000");
        Map<String, String> inMemory = new HashMap<>(billing().properties());
        inMemory.keySet().removeIf(key -> key.startsWith("spring.datasource") || key.startsWith("spring.data.redis"));
        try (Replica replica = new Installation(Billing.class, inMemory).start()) {
            replica.pay("large", TOO_LARGE, "behind");
            replica.pay("small", "one");

            assertThat(awaitRecords(Installation.PAYMENTS, 1))
                    .extracting(ConsumerRecord::key)
                    .containsExactly("small");
            eventually()
                    .until(() ->
                            replica.outbox().pending() == 2 && replica.outbox().refusal() != null);
            kafka.setTopicConfig(Installation.PAYMENTS, "max.message.bytes", "100000");
            awaitRecords(Installation.PAYMENTS, 3);
            assertThat(notesOn(kafka, Installation.PAYMENTS, "large")).containsExactly(TOO_LARGE, "behind");
        }
    }

    private static String run(Installation service, int exitCode, String... command) throws IOException {
        try (Node node = new Node(
                service, Stream.concat(Stream.of("protean"), Stream.of(command)).toArray(String[]::new))) {
            int exited = node.awaitExit();
            assertThat(exited).as(node.output()).isEqualTo(exitCode);
            return node.output();
        }
    }
}
