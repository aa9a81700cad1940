package io.protean.internal.schema;

import static io.protean.internal.schema.Nodes.constant;
import static io.protean.internal.schema.Nodes.objectWith;
import static io.protean.internal.schema.Nodes.text;

import io.protean.internal.model.DomainName;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.node.ObjectNode;

/** The schemas of a published record's headers, all of which are text. {@code DescribedHeadersTest} holds them to what is sent. */
final class KafkaHeaders {
    private KafkaHeaders() {}

    static ObjectNode protean(String type) {
        return headers(
                Map.of("protean_id", text(), "protean_type", constant(type)),
                "protean_correlation_id",
                "protean_tenant");
    }

    static ObjectNode cloudEvents(String type, DomainName domain) {
        return headers(
                Map.of(
                        "ce_specversion", constant("1.0"),
                        "ce_id", text(),
                        "ce_type", constant(type),
                        "ce_source", constant("/" + domain.normalized()),
                        "ce_time", text().put("format", "date-time"),
                        "ce_subject", text().put("description", "The aggregate's id."),
                        "ce_aggregateversion", text()),
                "ce_correlationid",
                "ce_causationid",
                "ce_tenant",
                "ce_actor",
                "ce_attributes",
                "ce_traceparent");
    }

    private static ObjectNode headers(Map<String, ObjectNode> required, String... optional) {
        ObjectNode schema = objectWith(required);
        ObjectNode properties = schema.withObjectProperty("properties");
        Stream.of(optional).forEach(name -> properties.set(name, text()));
        properties.set("traceparent", text());
        properties.set("content-type", constant("application/json"));
        schema.withArrayProperty("required").add("content-type");
        return schema;
    }
}
