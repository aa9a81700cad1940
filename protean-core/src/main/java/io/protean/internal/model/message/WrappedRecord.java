package io.protean.internal.model.message;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Optional;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * A topic's record in the wire format. Held messages and dead letters keep only a body, so the key and the headers become its
 * metadata, and the value becomes its data, byte for byte. The first member tells it from a message that was sent in the wire format.
 */
public enum WrappedRecord {
    /** The value is the data. */
    VALUE("{\"protean_record\":\"value\""),

    /** The value is a CloudEvent in structured mode, which has the data as a member. */
    CLOUD_EVENT("{\"protean_record\":\"cloudevent\"");

    private final String start;

    WrappedRecord(String start) {
        this.start = start;
    }

    public static Optional<WrappedRecord> of(byte[] body) {
        String found = new String(body, 0, Math.min(body.length, CLOUD_EVENT.start.length()), ISO_8859_1);
        return Stream.of(values()).filter(kind -> found.startsWith(kind.start)).findFirst();
    }

    /**
     * Builds the message.
     *
     * @param value JSON in UTF-8
     */
    public byte[] wrap(JsonMapper mapper, ObjectNode metadata, byte[] value) {
        ByteArrayOutputStream body = new ByteArrayOutputStream(value.length + 512);
        body.writeBytes((start + ",\"metadata\":").getBytes(UTF_8));
        body.writeBytes(mapper.writeValueAsBytes(metadata));
        body.writeBytes(",\"data\":".getBytes(UTF_8));
        body.writeBytes(value);
        body.write('}');
        return body.toByteArray();
    }

    /** Where a subscriber's content is within the value, as a JSON pointer. */
    public String contentWithinValue(boolean whole) {
        return this == CLOUD_EVENT && !whole ? "/data" : "";
    }
}
