package io.protean.internal.delivery.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.internal.Domains;
import io.protean.internal.delivery.outbox.ExternalFormat;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.model.message.MessageMappers;
import io.protean.internal.schema.AsyncApi;
import io.protean.internal.schema.Brokers;
import jakarta.persistence.Id;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** Holds the headers that an AsyncAPI document describes to those that {@link EventRecords} sends. */
class DescribedHeadersTest {
    private static final JsonMapper MAPPER = MessageMappers.standard();

    private static final String BARE_EVENT = """
            {"data":{},"metadata":{"headers":{"id":"e-1","type":"Shop.Placed.v1","stream":"shop::order-7"}}}""";
    private static final String FULL_EVENT = """
            {"data":{},"metadata":{"headers":{"id":"e-1","type":"Shop.Placed.v1","stream":"shop::order-7",
            "traceparent":{"trace_id":"4bf92f3577b34da6a3ce929d0e0e4736","parent_id":"00f067aa0ba902b7","sampled":true}},
            "domain":{"correlation_id":"r-1","causation_id":"c-1"},
            "extensions":{"actor":"ann","tenant":"acme","attributes":{"channel":"web"}}}}""";

    static class Shop {
        static class Order extends AggregateRoot {
            @Id
            String id = "";
        }

        @Event(partOf = Order.class, published = true)
        record Placed() {}
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anEventWithAllMetadataHasExactlyTheDescribedHeaders(boolean cloudEvents) {
        JsonNode schema = described(cloudEvents);
        Map<String, String> headers = sent(FULL_EVENT, cloudEvents);

        assertThat(headers.keySet()).hasSameElementsAs(schema.get("properties").propertyNames());
        assertThat(Domains.validator(schema).apply(MAPPER.valueToTree(headers))).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aBareEventHasExactlyTheRequiredHeaders(boolean cloudEvents) {
        List<String> required = described(cloudEvents)
                .get("required")
                .valueStream()
                .map(JsonNode::asString)
                .toList();

        assertThat(sent(BARE_EVENT, cloudEvents).keySet()).hasSameElementsAs(required);
    }

    private static JsonNode described(boolean cloudEvents) {
        Brokers brokers = new Brokers(false, List.of(new Brokers.Kafka("company", true, cloudEvents, false, Map.of())));
        return AsyncApi.of(Domains.nestedIn(Shop.class), "1", brokers)
                .at("/components/messages/company.Placed/headers");
    }

    private static Map<String, String> sent(String event, boolean cloudEvents) {
        ExternalFormat format = new ExternalFormat(MAPPER, ExternalFormat::asStored);
        return new EventRecords(MAPPER, format, cloudEvents ? "/shop" : null)
                .of(new Outbox.Entry(1, "e-1", event.getBytes(UTF_8)))
                .headers();
    }
}
