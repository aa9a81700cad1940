package io.protean.internal.model.message;

import io.protean.exception.ConfigurationException;
import io.protean.exception.InvalidDataException;
import io.protean.internal.model.MessageType;
import io.protean.internal.model.validation.Rules;
import io.protean.internal.support.context.Baggage;
import io.protean.internal.support.context.TraceParent;
import java.nio.charset.StandardCharsets;
import java.time.DateTimeException;
import java.time.Instant;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonGenerator;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.databind.json.JsonMapper;

/**
 * Writes the wire format that Python Protean reads. Its reader refuses unknown keys, so ours go in the extensions.
 * The SQL function {@code wire_format} writes the same bytes from a compact row of the log, and changes along with this.
 */
public final class MessageWriter {

    private static final String TIME_KEY = "\"time\":\"";

    private final JsonMapper exact;
    private final JsonMapper masking;
    private final long maxSize;

    public MessageWriter(JsonMapper mapper, long maxSize) {
        this.exact = mapper;
        this.masking = MessageMappers.masking(mapper);
        this.maxSize = maxSize;
    }

    /**
     * Finds the time of a message that this class wrote, without parsing it. The metadata comes last, and a quote within its
     * texts is escaped, so the first such key in the last of those is the header. Returns null if the message is damaged.
     */
    public static @Nullable Instant timeIn(byte[] body) {
        String text = new String(body, StandardCharsets.ISO_8859_1);
        int key = text.indexOf(TIME_KEY, text.lastIndexOf(WrittenParts.METADATA));
        int end = text.indexOf('"', key + TIME_KEY.length());
        try {
            return key < 0 || end < 0 ? null : WireTime.parse(text.substring(key + TIME_KEY.length(), end));
        } catch (DateTimeException damaged) {
            return null;
        }
    }

    byte[] write(
            MessageType type,
            Object payload,
            MessageMetadata metadata,
            @Nullable String sequence,
            boolean asynchronous) {
        if (type.kind() == MessageType.Kind.EVENT) {
            return write(exact, type, payload, metadata, sequence, asynchronous);
        }
        if (type.hasSensitiveParts()) {
            // The limits apply to the command itself, not only to its masked copy.
            write(exact, type, payload, metadata, sequence, asynchronous);
        }
        return write(masking, type, payload, metadata, sequence, asynchronous);
    }

    /** Writes a message that a handler will be given later, and so with nothing masked. */
    byte[] writeWhole(MessageType type, Object payload, MessageMetadata metadata) {
        return write(exact, type, payload, metadata, null, true);
    }

    private byte[] write(
            JsonMapper mapper,
            MessageType type,
            Object payload,
            MessageMetadata metadata,
            @Nullable String sequence,
            boolean asynchronous) {
        LimitedBytes bytes = new LimitedBytes(maxSize);
        try (JsonGenerator json = mapper.createGenerator(bytes)) {
            json.writeStartObject().writePOJOProperty("data", payload).writeObjectPropertyStart("metadata");
            writeHeaders(json, metadata);
            json.writeObjectPropertyStart("envelope")
                    .writeStringProperty("specversion", "1.0")
                    .writeNullProperty("checksum")
                    .writeEndObject();
            writeDomain(json, type, metadata, sequence, asynchronous);
            // The extensions come last: the relay adds its stamp to them without parsing the message.
            json.writeNullProperty("event_store").writeObjectPropertyStart("extensions");
            if (metadata.actor() != null) {
                json.writeStringProperty("actor", metadata.actor());
            }
            writeBaggage(json, metadata.baggage());
            json.writeEndObject().writeEndObject().writeEndObject();
        } catch (StreamConstraintsException e) {
            throw Rules.nestedTooDeeply(type.type());
        } catch (JacksonException failure) {
            if (bytes.isExceeded()) {
                throw new InvalidDataException(type.type().getSimpleName()
                        + " is too large: protean.max-message-size allows " + maxSize
                        + " bytes. Send less, or a reference to the content.");
            }
            throw new ConfigurationException(
                    type.type().getName() + " cannot be stored. " + ReadBack.describe(type, failure, "written as"),
                    type.hasSensitiveParts() ? null : failure);
        }
        return bytes.toByteArray();
    }

    private static void writeBaggage(JsonGenerator json, Baggage baggage) {
        if (baggage.tenant() != null) {
            json.writeStringProperty("tenant", baggage.tenant());
        }
        if (!baggage.attributes().isEmpty()) {
            json.writeObjectPropertyStart("attributes");
            baggage.attributes().forEach(json::writeStringProperty);
            json.writeEndObject();
        }
    }

    private static void writeHeaders(JsonGenerator json, MessageMetadata metadata) {
        json.writeObjectPropertyStart("headers")
                .writeStringProperty("id", metadata.id())
                .writeStringProperty("time", WireTime.format(metadata.time()))
                .writeStringProperty("type", metadata.type())
                .writeStringProperty("stream", metadata.stream())
                .writeName("traceparent");
        TraceParent trace = metadata.trace();
        if (trace == null) {
            json.writeNull();
        } else {
            json.writeStartObject()
                    .writeStringProperty("trace_id", trace.traceId())
                    .writeStringProperty("parent_id", trace.spanId())
                    .writeBooleanProperty("sampled", trace.sampled())
                    .writeEndObject();
        }
        json.writeNullProperty("idempotency_key").writeNullProperty("deadline").writeEndObject();
    }

    private static void writeDomain(
            JsonGenerator json,
            MessageType type,
            MessageMetadata metadata,
            @Nullable String sequence,
            boolean asynchronous) {
        json.writeObjectPropertyStart("domain")
                .writeNullProperty("fqn")
                .writeStringProperty("kind", type.kind().name())
                .writeStringProperty("origin_stream", metadata.originStream())
                .writeStringProperty("stream_category", type.kind() == MessageType.Kind.EVENT ? type.category() : null)
                .writeNumberProperty("version", type.version())
                .writeStringProperty("sequence_id", sequence)
                .writeBooleanProperty("asynchronous", asynchronous)
                .writeNullProperty("expected_version")
                .writeNumberProperty("priority", metadata.priority().value())
                .writeStringProperty("correlation_id", metadata.correlationId())
                .writeStringProperty("causation_id", metadata.causationId())
                .writeEndObject();
    }
}
