package io.protean.spring.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.harbour.Harbour;
import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.Subscriber;
import io.protean.internal.Domains;
import io.protean.internal.contract.Ir;
import io.protean.internal.contract.IrJson;
import io.protean.internal.schema.AsyncApi;
import io.protean.internal.schema.Brokers;
import jakarta.persistence.Id;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ObjectNode;

class KafkaAsyncApiTest {
    private static final Ir SHOP = Domains.nestedIn(Shop.class);
    private static final String KAFKA = "brokers.company.type=kafka";
    private static final String EXTERNAL = "outbox.external-brokers=company";
    private static final String MESSAGE = "/components/messages/company.Placed";
    private static final String DATA = "{'itemCount': 2}";
    private static final String ENVELOPE = """
            {'data': {'itemCount': 2}, 'metadata': {'headers':
              {'id': '1', 'stream': 's', 'time': '2026-01-01T00:00:00Z', 'type': 'Shop.Placed.v1'}}}""";

    static class Shop {
        static class SalesOrder extends AggregateRoot {
            @Id
            String id = "";
        }

        @Event(partOf = SalesOrder.class, published = true)
        record Placed(int itemCount) {}

        @Subscriber(
                stream = {"billing.payment", "billing.refund"},
                broker = "company",
                types = "Billing.Paid.v1")
        static class Payments {
            @Handle
            void on(Map<String, Object> message) {}
        }

        @Subscriber(stream = "weather")
        static class Weather {
            @Handle
            void on(Map<String, Object> message) {}
        }
    }

    @Test
    void aPublishedEventHasATopicAKeyHeadersAndAnEnvelope() {
        ObjectNode api = describe(KAFKA, EXTERNAL);
        String headers = "{'protean_id': '1', 'protean_type': 'Shop.Placed.v1', 'content-type': 'application/json'}";

        assertThat(sentTo(api)).containsExactly("shop.sales_order");
        assertThat(api.at("/channels/company.SalesOrder/bindings/kafka"))
                .isEqualTo(json("{'topic': 'shop.sales_order', 'bindingVersion': '0.5.0'}"));
        assertThat(api.at(MESSAGE + "/bindings/kafka/key/type").asString()).isEqualTo("string");
        assertThat(violations(api, "headers", headers)).isEmpty();
        assertThat(violations(api, "headers", headers.replace("v1", "v2"))).isNotEmpty();
        assertThat(violations(api, "payload", ENVELOPE)).isEmpty();
        assertThat(violations(api, "payload", DATA)).isNotEmpty();
    }

    @Test
    void aCloudEventHasItsAttributesAsHeadersAndOnlyItsData() {
        ObjectNode api = describe(KAFKA, EXTERNAL, "brokers.company.format=cloudevents");
        String headers = """
                {'ce_specversion': '1.0', 'ce_id': '1', 'ce_type': 'Shop.Placed.v1', 'ce_source': '/shop', 'ce_subject': 'a',
                 'ce_time': '2026-01-01T00:00:00Z', 'ce_aggregateversion': '0', 'content-type': 'application/json'}""";

        assertThat(violations(api, "headers", headers)).isEmpty();
        assertThat(violations(api, "headers", headers.replace("ce_id", "protean_id")))
                .isNotEmpty();
        assertThat(api.at(MESSAGE + "/headers/properties").propertyNames())
                .contains("ce_tenant", "ce_traceparent", "traceparent")
                .noneMatch(name -> name.startsWith("protean_"));
        assertThat(violations(api, "payload", DATA)).isEmpty();
        assertThat(violations(api, "payload", "{'itemCount': 'two'}")).isNotEmpty();
    }

    @Test
    void eachExternalBrokerHasItsOwnChannelsAndNoneItsAddress() {
        ObjectNode api = describe(
                KAFKA,
                "brokers.company.topics.sales-order=orders",
                "brokers.company.naming=snake-case",
                "brokers.company.properties.bootstrap.servers=secret.invalid:1",
                "brokers.lake.type=KAFKA",
                "brokers.partner.url=redis://user:secret@secret.invalid",
                "outbox.external-brokers=company,lake,partner");

        assertThat(sentTo(api)).containsExactlyInAnyOrder("orders", "shop.sales_order", "shop::sales_order");
        assertThat(api.at("/channels/SalesOrder"))
                .isEqualTo(AsyncApi.of(SHOP, "1", Brokers.UNKNOWN).at("/channels/SalesOrder"));
        assertThat(api.at("/channels/company.SalesOrder/description").asString())
                .contains("snake case");
        assertThat(api.at("/channels/lake.SalesOrder/description").asString()).doesNotContain("snake case");
        assertThat(IrJson.write(api)).doesNotContain("secret");
    }

    @Test
    void aSubscriberOnKafkaReceivesEachOfItsTopicsAsItsGroup() {
        ObjectNode api = describe(KAFKA);

        assertThat(operations(api, "receive"))
                .allSatisfy(operation -> {
                    assertThat(operation.at("/bindings/kafka"))
                            .isEqualTo(
                                    json(
                                            "{'groupId': {'type': 'string', 'const': 'shop.Payments'}, 'bindingVersion': '0.5.0'}"));
                    assertThat(operation.get("description").asString()).contains("Billing.Paid.v1");
                })
                .map(operation -> addressOf(api, operation))
                .containsExactly("billing.payment", "billing.refund");
        assertThat(sentTo(api)).containsExactly("shop::sales_order");
    }

    @Test
    void withNoKafkaTheDocumentIsThatOfASavedIr() {
        assertThat(IrJson.write(describe("brokers.company.url=redis://partner.invalid", EXTERNAL)))
                .isEqualTo(IrJson.write(AsyncApi.of(SHOP, "1", Brokers.UNKNOWN)))
                .doesNotContain("bindings", "topic");
    }

    private static ObjectNode describe(String... settings) {
        Map<String, Object> properties = new HashMap<>();
        Stream.of(settings)
                .map(setting -> setting.split("=", 2))
                .forEach(parts -> properties.put("protean." + parts[0], parts[1]));
        ObjectNode api = AsyncApi.of(
                SHOP,
                "1",
                ConfiguredBrokers.in(Domains.inspect(Harbour.class, properties).properties()));
        assertThat(api.findValuesAsString("$ref"))
                .allMatch(reference -> api.at(reference.substring(1)).isObject());
        return api;
    }

    private static Stream<JsonNode> operations(ObjectNode api, String action) {
        return api.get("operations")
                .valueStream()
                .filter(operation -> operation.get("action").asString().equals(action));
    }

    private static Stream<String> sentTo(ObjectNode api) {
        return operations(api, "send").map(operation -> addressOf(api, operation));
    }

    private static String addressOf(ObjectNode api, JsonNode operation) {
        return api.at(operation.at("/channel/$ref").asString().substring(1) + "/address")
                .asString();
    }

    private static List<String> violations(ObjectNode api, String part, String value) {
        ObjectNode schema =
                IrJson.object().put("$ref", "#" + MESSAGE + "/" + part).set("components", api.get("components"));
        return Domains.validator(schema).apply(json(value));
    }

    private static JsonNode json(String singleQuoted) {
        return IrJson.MAPPER.readTree(singleQuoted.replace('\'', '"'));
    }
}
