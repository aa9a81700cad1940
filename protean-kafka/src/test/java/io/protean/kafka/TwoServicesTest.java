package io.protean.kafka;

import static io.protean.kafka.Replica.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.billing.Billing;
import com.example.shipping.Shipping;
import io.cloudevents.CloudEvent;
import io.cloudevents.SpecVersion;
import io.cloudevents.core.message.Encoding;
import io.cloudevents.core.message.MessageReader;
import io.cloudevents.kafka.KafkaMessageFactory;
import io.protean.CommandOptions;
import io.protean.Domain;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The common case, from one service's command to the other's table. */
@Tag("slow")
class TwoServicesTest extends WithServers {

    private static final CommandOptions OPTIONS = CommandOptions.defaults()
            .withCorrelationId("c-1")
            .withTenant("acme")
            .withActor("zoe")
            .withAttribute("channel", "web");

    @Test
    void aPublishedEventReachesTheTopicAndTheOtherServiceInEitherFormat() {
        Installation billing = billing();
        Installation shipping = shipping();
        try (Replica subscriber = shipping.start()) {
            try (Replica publisher = billing.start()) {
                publisher.bean(Domain.class).process(new Billing.Pay("p-1", "first"), OPTIONS);
                eventually().until(() -> publisher.outbox().pending() == 0);
            }
            try (Replica publisher = billing.with(
                            "protean.brokers.company.format=cloudevents", "protean.brokers.company.naming=snake-case")
                    .start()) {
                publisher.bean(Domain.class).process(new Billing.Pay("p-1", "second"), OPTIONS);
                eventually().until(() -> subscriber.receipts().seen.size() == 2);
            }
            List<String> ids = billing.sql()
                    .sql(
                            "select id::text from protean_system.messages where type = 'Billing.PaymentReceived.v1' order by position")
                    .query(String.class)
                    .list();

            List<ConsumerRecord<String, byte[]>> records = kafka.readAll(Installation.PAYMENTS);
            assertThat(records).extracting(ConsumerRecord::key).containsExactly("p-1", "p-1");
            assertInWireFormat(records.get(0), ids.get(0));
            assertIsCloudEvent(records.get(1), ids.get(1));

            List<Shipping.Seen> seen = subscriber.receipts().seen;
            assertThat(seen)
                    .extracting(Shipping.Seen::content)
                    .containsExactly(
                            new Shipping.PaymentReceived("p-1", 1, "first"),
                            new Shipping.PaymentReceived("p-1", 2, "second"));
            assertThat(seen).extracting(each -> each.metadata().id()).isEqualTo(ids);
            assertThat(seen)
                    .extracting(each -> each.metadata().aggregateVersion())
                    .containsExactly(0L, 1L);
            assertThat(seen).extracting(Shipping.Seen::metadata).allSatisfy(metadata -> {
                assertThat(metadata.type()).isEqualTo("Billing.PaymentReceived.v1");
                assertThat(metadata.aggregateId()).isEqualTo("p-1");
                assertThat(metadata.correlationId()).isEqualTo("c-1");
                assertThat(metadata.attributes()).isEqualTo(Map.of("channel", "web"));
                assertThat(metadata.tenant()).as("not trusted").isNull();
            });
            eventually()
                    .until(() -> Long.valueOf(0)
                            .equals(subscriber.subscription("shipping.Payments").lag()));
            assertThat(shipping.count("receipt")).isEqualTo(2);
        }
    }

    private static void assertInWireFormat(ConsumerRecord<String, byte[]> record, String id) {
        assertThat(headersOf(record))
                .isEqualTo(Map.of(
                        "content-type", "application/json",
                        "protean_id", id,
                        "protean_type", "Billing.PaymentReceived.v1",
                        "protean_correlation_id", "c-1",
                        "protean_tenant", "acme"));
        JsonNode message = JsonMapper.shared().readTree(record.value());
        assertThat(message.get("data").toString())
                .isEqualTo("{\"paymentId\":\"p-1\",\"instalment\":1,\"note\":\"first\"}");
        assertThat(message.at("/metadata/headers/id").asString()).isEqualTo(id);
    }

    private static void assertIsCloudEvent(ConsumerRecord<String, byte[]> record, String id) {
        MessageReader reader = KafkaMessageFactory.createReader(record);
        assertThat(reader.getEncoding()).isEqualTo(Encoding.BINARY);
        CloudEvent event = reader.toEvent();
        assertThat(event.getSpecVersion()).isEqualTo(SpecVersion.V1);
        assertThat(event.getId()).isEqualTo(id);
        assertThat(event.getType()).isEqualTo("Billing.PaymentReceived.v1");
        assertThat(event.getSource()).hasToString("/billing");
        assertThat(event.getSubject()).isEqualTo("p-1");
        assertThat(event.getTime()).isNotNull();
        assertThat(event.getDataContentType()).isEqualTo("application/json");
        assertThat(event.getExtension("correlationid")).isEqualTo("c-1");
        assertThat(event.getExtension("tenant")).isEqualTo("acme");
        assertThat(event.getExtension("actor")).isEqualTo("zoe");
        assertThat(event.getData().toBytes())
                .asString(UTF_8)
                .isEqualTo("{\"payment_id\":\"p-1\",\"instalment\":2,\"note\":\"second\"}");
    }
}
