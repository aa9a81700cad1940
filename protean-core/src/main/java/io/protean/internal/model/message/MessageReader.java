package io.protean.internal.model.message;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.protean.Priority;
import io.protean.exception.InvalidDataException;
import io.protean.internal.support.context.Baggage;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.context.TraceParent;
import io.protean.internal.support.text.StorableText;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.DeserializationFeature;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.json.JsonMapper;

/** Reads the wire format, as written by us or by a Python service. Unknown keys and nulls are accepted. */
public final class MessageReader {

    private static final Pattern SEQUENCE = Pattern.compile("(\\d{1,18})(?:\\.(\\d{1,18}))?");

    private final JsonMapper mapper;
    private final ObjectReader subtrees;

    public MessageReader(JsonMapper mapper) {
        this.mapper = mapper;
        this.subtrees = mapper.reader().without(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);
    }

    /**
     * Reads the metadata and finds the content.
     *
     * @param fallbackId stands in for an id that the sender left out
     */
    public Envelope read(byte[] body, String fallbackId) {
        JsonNode metadata = mapper.missingNode();
        long dataStart = -1;
        long dataEnd = -1;
        try (JsonParser json = mapper.createParser(body)) {
            require(json.nextToken() == JsonToken.START_OBJECT, "it is no JSON object");
            for (String key = json.nextName(); key != null; key = json.nextName()) {
                json.nextToken();
                switch (key) {
                    case "metadata" -> metadata = subtrees.readTree(json);
                    case "data" -> {
                        dataStart = json.currentTokenLocation().getByteOffset();
                        json.skipChildren().finishToken();
                        dataEnd = json.currentLocation().getByteOffset();
                    }
                    default -> json.skipChildren();
                }
            }
            require(json.nextToken() == null, "more follows the JSON object");
        }
        require(dataStart >= 0, "it has no data");
        MessageMetadata read = metadata(metadata, fallbackId);
        return new Envelope(
                read,
                partOfSequence(metadata, 2, 0),
                Stamp.parse(text(metadata.path("extensions").path(Stamp.KEY)), read.id()),
                text(metadata.path("envelope").path("checksum")),
                body,
                (int) dataStart,
                (int) (dataEnd - dataStart));
    }

    /** Builds the content, after verifying the checksum if there is one. */
    public <T> T content(Envelope envelope, Class<T> type) {
        verifyChecksum(envelope);
        T content = mapper.readValue(envelope.body(), envelope.dataOffset(), envelope.dataLength(), type);
        require(content != null, "its data is null");
        return content;
    }

    void verifyChecksum(Envelope envelope) {
        if (envelope.checksum() != null) {
            try (JsonParser data = mapper.createParser(envelope.body(), envelope.dataOffset(), envelope.dataLength())) {
                require(Checksum.of(data).equals(envelope.checksum()), "its checksum does not match its data");
            }
        }
    }

    /** Reads a value that passes on to the messages that a handler causes, and must not make those unacceptable. */
    static @Nullable String header(JsonNode node) {
        String text = text(node);
        if (text == null) {
            return null;
        }
        String storable = StorableText.storable(text);
        return storable.length() > MessageFactory.MAX_HEADER_LENGTH ? null : storable;
    }

    private static MessageMetadata metadata(JsonNode metadata, String fallbackId) {
        JsonNode headers = metadata.path("headers");
        JsonNode domain = metadata.path("domain");
        JsonNode trace = headers.path("traceparent");
        String type = text(headers.path("type"));
        require(type != null, "it has no metadata.headers.type");

        return new MessageMetadata(
                requireNonNullElse(text(headers.path("id")), fallbackId),
                requireNonNull(type),
                requireNonNullElse(time(headers.path("time")), Instant.EPOCH),
                requireNonNullElse(text(headers.path("stream")), ""),
                partOfSequence(metadata, 1, -1),
                header(domain.path("correlation_id")),
                text(domain.path("causation_id")),
                header(metadata.path("extensions").path("actor")),
                new Priority(domain.path("priority").asInt(0)),
                text(domain.path("origin_stream")),
                TraceParent.parse(
                        text(trace.path("trace_id")),
                        text(trace.path("parent_id")),
                        trace.path("sampled").asBoolean(false)),
                baggageIn(metadata.path("extensions")));
    }

    /** What another sender has put there passes on, so all that our own messages could not carry is left out. */
    private static Baggage baggageIn(JsonNode extensions) {
        String tenant = text(extensions.path("tenant"));
        Baggage baggage = Baggage.NONE.withTenant(tenant != null && Tenants.isValid(tenant) ? tenant : null);
        JsonNode given = extensions.path("attributes");
        if (given.isEmpty()) {
            return baggage;
        }
        return baggage.with(given.properties().stream()
                .filter(each -> each.getValue().isString()
                        && Baggage.isValid(each.getKey(), each.getValue().stringValue()))
                .limit(Baggage.MOST_ATTRIBUTES)
                .collect(Collectors.toMap(
                        Map.Entry::getKey, each -> each.getValue().stringValue())));
    }

    private static long partOfSequence(JsonNode metadata, int part, long otherwise) {
        Matcher sequence =
                SEQUENCE.matcher(requireNonNullElse(text(metadata.path("domain").path("sequence_id")), ""));
        return sequence.matches() && sequence.group(part) != null ? Long.parseLong(sequence.group(part)) : otherwise;
    }

    private static @Nullable Instant time(JsonNode node) {
        String text = text(node);
        try {
            return text == null ? null : WireTime.parse(text);
        } catch (DateTimeException noTime) {
            throw new InvalidDataException(
                    "The message cannot be read: its metadata.headers.time is no ISO 8601 time with an offset, such as 2026-01-31T09:00:00+00:00");
        }
    }

    private static @Nullable String text(JsonNode node) {
        return node.isString() && !node.stringValue().isEmpty() ? node.stringValue() : null;
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new InvalidDataException("The message cannot be read: " + otherwise);
        }
    }
}
