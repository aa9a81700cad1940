package io.protean.internal.delivery.topic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.protean.internal.delivery.outbox.ExternalFormat;
import io.protean.internal.delivery.outbox.Outbox;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.model.message.MessageMetadata;
import io.protean.internal.model.message.MessageReader;
import io.protean.internal.support.context.TraceParent;
import io.protean.internal.support.logging.OneLineFailure;
import io.protean.spi.TopicRecord;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import tools.jackson.databind.json.JsonMapper;

/**
 * Turns the stored events of a domain into records.
 *
 * @param wireFormat also gives a CloudEvent its data
 * @param source a CloudEvent's, or null to send the wire format
 */
public record EventRecords(
        JsonMapper mapper,
        ExternalFormat wireFormat,
        @Nullable String source) {

    private static final Logger logger = LoggerFactory.getLogger(EventRecords.class);

    TopicRecord of(Outbox.Entry entry) {
        try {
            Envelope event = new MessageReader(mapper).read(entry.body(), entry.messageId());
            MessageMetadata metadata = event.metadata();
            String key = requireNonNullElse(metadata.aggregateId(), metadata.stream());
            Map<String, String> headers = new LinkedHashMap<>();
            headers.put(RecordHeaders.CONTENT_TYPE, "application/json");
            put(headers, RecordHeaders.TRACE_PARENT, traceOf(metadata));
            if (source == null) {
                addOwnHeaders(headers, metadata);
                return new TopicRecord(key, headers, wireFormat.of(event));
            }
            attributesOf(metadata, key, source)
                    .forEach((name, value) -> headers.put(RecordHeaders.CLOUD_EVENT + name, value));
            return new TopicRecord(key, headers, wireFormat.data().apply(event).getBytes(UTF_8));
        } catch (RuntimeException damaged) {
            logger.error(
                    "Message {} is damaged in the log, and is published as it is, with no key",
                    entry.messageId(),
                    OneLineFailure.of(damaged));
            return new TopicRecord(null, Map.of(RecordHeaders.ID, entry.messageId()), entry.body());
        }
    }

    private static void addOwnHeaders(Map<String, String> headers, MessageMetadata metadata) {
        headers.put(RecordHeaders.ID, metadata.id());
        headers.put(RecordHeaders.TYPE, metadata.type());
        put(headers, RecordHeaders.CORRELATION_ID, metadata.correlationId());
        put(headers, RecordHeaders.TENANT, metadata.tenant());
    }

    private Map<String, String> attributesOf(MessageMetadata metadata, String subject, String source) {
        Map<String, String> attributes = new LinkedHashMap<>();
        attributes.put("specversion", "1.0");
        attributes.put("id", metadata.id());
        attributes.put("source", source);
        attributes.put("type", metadata.type());
        attributes.put("time", metadata.time().toString());
        put(attributes, "subject", subject);
        attributes.put("aggregateversion", Long.toString(metadata.aggregateVersion()));
        put(attributes, "correlationid", metadata.correlationId());
        put(attributes, "causationid", metadata.causationId());
        put(attributes, "tenant", metadata.tenant());
        put(attributes, "actor", metadata.actor());
        put(attributes, "traceparent", traceOf(metadata));
        if (!metadata.attributes().isEmpty()) {
            attributes.put("attributes", mapper.writeValueAsString(metadata.attributes()));
        }
        return attributes;
    }

    private static @Nullable String traceOf(MessageMetadata metadata) {
        TraceParent trace = metadata.trace();
        return trace == null ? null : trace.header();
    }

    private static void put(Map<String, String> headers, String name, @Nullable String value) {
        if (value != null && !value.isEmpty()) {
            headers.put(name, value);
        }
    }
}
