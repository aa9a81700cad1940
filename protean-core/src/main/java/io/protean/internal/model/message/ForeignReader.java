package io.protean.internal.model.message;

import io.protean.Priority;
import io.protean.exception.InvalidDataException;
import io.protean.exception.ValidationException;
import io.protean.internal.support.context.Baggage;
import java.lang.reflect.Type;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JacksonException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.ObjectReader;
import tools.jackson.databind.json.JsonMapper;

/** Reads another service's messages: any JSON object, in Protean's wire format or not. */
public final class ForeignReader {

    /** The type of a message that has none. */
    public static final String UNTYPED = "untyped";

    private static final List<String> CORRELATION_IDS =
            List.of("/metadata/domain/correlation_id", "/metadata/correlation_id", "/correlation_id");

    private final JsonMapper mapper;
    private final MessageReader wireFormat;

    public ForeignReader(JsonMapper mapper, MessageReader wireFormat) {
        this(mapper, wireFormat, Map.class);
    }

    /** Creates a reader for the class that a subscriber takes, which may be no record. */
    public ForeignReader(JsonMapper mapper, MessageReader wireFormat, Class<?> content) {
        this.mapper = ForeignMappers.from(MessageMappers.readingAsMessage(mapper, content));
        this.wireFormat = wireFormat;
    }

    public static boolean isInWireFormat(JsonNode message) {
        return message.has("data") && message.at("/metadata/headers/type").isString();
    }

    /** Returns null if JSON of another format has no correlation id in any of the usual places. */
    public static @Nullable String correlationIdIn(JsonNode message) {
        return CORRELATION_IDS.stream()
                .map(pointer -> MessageReader.header(message.at(pointer)))
                .filter(Objects::nonNull)
                .findFirst()
                .orElse(null);
    }

    public Envelope read(byte[] body, String fallbackId) {
        JsonNode message = mapper.readTree(body);
        if (!message.isObject()) {
            throw new InvalidDataException("The message cannot be read: it is no JSON object");
        }
        if (isInWireFormat(message)) {
            Envelope envelope = wireFormat.read(body, fallbackId);
            // The stamp is a position in the sender's outbox, not in ours.
            return new Envelope(
                    envelope.metadata(),
                    envelope.number(),
                    null,
                    envelope.checksum(),
                    body,
                    envelope.dataOffset(),
                    envelope.dataLength());
        }
        String correlationId = correlationIdIn(message);
        MessageMetadata metadata = new MessageMetadata(
                fallbackId,
                UNTYPED,
                Instant.EPOCH,
                "",
                -1,
                correlationId,
                null,
                null,
                Priority.NORMAL,
                null,
                null,
                Baggage.NONE);
        return new Envelope(metadata, 0, null, null, body, 0, body.length);
    }

    /** Builds all that the sender sent, and not only its data. */
    public Object whole(Envelope envelope, Type type) {
        return WrappedRecord.of(envelope.body()).isPresent()
                ? build(envelope, envelope.dataOffset(), envelope.dataLength(), "", type)
                : build(envelope, 0, envelope.body().length, "", type);
    }

    public Object data(Envelope envelope, Type type) {
        String pointer = WrappedRecord.of(envelope.body())
                .map(kind -> kind.contentWithinValue(false))
                .orElse("");
        return build(envelope, envelope.dataOffset(), envelope.dataLength(), pointer, type);
    }

    /** Fails, naming the field, if the result would not hold a value as it was sent. */
    private Object build(Envelope envelope, int offset, int length, String pointer, Type type) {
        wireFormat.verifyChecksum(envelope);
        DuplicateKeys.refuse(mapper, envelope.body());
        Object content;
        try {
            ObjectReader reader = mapper.readerFor(mapper.constructType(type));
            content = (pointer.isEmpty() ? reader : reader.at(pointer)).readValue(envelope.body(), offset, length);
        } catch (JacksonException unfit) {
            String field = JsonPaths.of(unfit);
            throw new InvalidDataException(
                    field.isEmpty() ? ValidationException.ENTITY : field, unfit.getOriginalMessage(), unfit);
        }
        if (content == null) {
            throw new InvalidDataException("The message cannot be read: its data is null");
        }
        return content;
    }
}
