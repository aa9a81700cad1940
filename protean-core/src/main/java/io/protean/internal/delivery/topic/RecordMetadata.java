package io.protean.internal.delivery.topic;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.inbox.TopicMessage;
import io.protean.internal.model.message.ForeignReader;
import io.protean.internal.support.context.TraceParent;
import io.protean.spi.TopicReader;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * What a record says about itself, under the names that CloudEvents and its extensions have. {@link MessageReader} checks
 * each part once it is in the wire format, as it does for any other service's message.
 */
record RecordMetadata(Function<String, @Nullable String> attributes) {

    /** Not the id: a stream processor copies headers to each record that it derives, and all but one would count as repeats. */
    private static final Map<String, String> OWN_HEADERS = Map.of(
            "type", RecordHeaders.TYPE,
            "correlationid", RecordHeaders.CORRELATION_ID,
            "tenant", RecordHeaders.TENANT);

    static RecordMetadata ofCloudEvent(Function<String, @Nullable String> attributes) {
        return new RecordMetadata(attributes);
    }

    static RecordMetadata ofHeaders(Map<String, String> headers) {
        return new RecordMetadata(name -> OWN_HEADERS.containsKey(name) ? headers.get(OWN_HEADERS.get(name)) : null);
    }

    RecordMetadata withType(String type) {
        return new RecordMetadata(name -> name.equals("type") ? type : get(name));
    }

    RecordMetadata orCorrelationId(@Nullable String id) {
        return new RecordMetadata(name -> name.equals("correlationid") && get(name) == null ? id : get(name));
    }

    @Nullable
    String type() {
        return get("type");
    }

    String source() {
        return requireNonNullElse(get("source"), "");
    }

    ObjectNode inWireFormat(JsonMapper mapper, String topic, TopicReader.Received received) {
        ObjectNode metadata = mapper.createObjectNode();
        String key = received.content().key();
        ObjectNode headers = metadata.putObject("headers")
                .put("id", requireNonNullElse(get("id"), TopicMessage.idOf(received)))
                .put("type", requireNonNullElse(type(), ForeignReader.UNTYPED))
                .put("time", time().orElse(received.time()).toString())
                // The key becomes the aggregate's id, which follows the first hyphen.
                .put("stream", key == null ? null : "topic::" + topic.replace('-', '_') + "-" + key);
        // The header is that of the last hop, and the attribute that of the event's origin.
        Stream.of(received.content().headers().get(RecordHeaders.TRACE_PARENT), get("traceparent"))
                .map(TraceParent::ofHeader)
                .filter(Objects::nonNull)
                .findFirst()
                .ifPresent(trace -> headers.putObject("traceparent")
                        .put("trace_id", trace.traceId())
                        .put("parent_id", trace.spanId())
                        .put("sampled", trace.sampled()));
        metadata.putObject("domain")
                .put("sequence_id", get("aggregateversion"))
                .put("correlation_id", get("correlationid"))
                .put("causation_id", get("causationid"));
        metadata.putObject("extensions")
                .put("actor", get("actor"))
                .put("tenant", get("tenant"))
                .set("attributes", baggage(mapper));
        return metadata;
    }

    private JsonNode baggage(JsonMapper mapper) {
        ObjectNode texts = mapper.createObjectNode();
        try {
            mapper.readTree(requireNonNullElse(get("attributes"), "{}")).properties().stream()
                    .filter(each -> each.getValue().isString())
                    .forEach(each -> texts.set(each.getKey(), each.getValue()));
            return texts;
        } catch (RuntimeException notOurs) {
            // Another sender may mean something else by this name.
            return texts;
        }
    }

    private Optional<Instant> time() {
        try {
            return Optional.ofNullable(get("time"))
                    .map(text -> OffsetDateTime.parse(text).toInstant());
        } catch (DateTimeException noTime) {
            return Optional.empty();
        }
    }

    private @Nullable String get(String name) {
        String value = attributes.apply(name);
        return value == null || value.isEmpty() ? null : value;
    }
}
