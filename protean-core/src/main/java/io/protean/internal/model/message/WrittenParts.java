package io.protean.internal.model.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/**
 * What a body from {@link MessageWriter} holds beyond its {@link MessageMetadata}.
 *
 * @param data the content, as JSON
 * @param attributes as a JSON object, or null if there are none
 */
public record WrittenParts(
        String data,
        @Nullable String sequence,
        boolean asynchronous,
        @Nullable String attributes) {

    private static final String START = "{\"data\":";
    static final String METADATA = ",\"metadata\":{\"headers\":{\"id\":\"";
    private static final String SEQUENCE = ",\"sequence_id\":";
    private static final String ATTRIBUTES = "\"attributes\":{";
    private static final String END = "}}}";
    private static final String ASYNCHRONOUS = ",\"asynchronous\":";

    /**
     * Finds them without parsing. The metadata comes last, and a quote within its texts is escaped, so the last such keys
     * are its own. Returns null for a body that is laid out in any other way.
     */
    public static @Nullable WrittenParts of(Message message) {
        String body = new String(message.body(), UTF_8);
        int metadata = -1;
        // The JVM speeds up a search forwards, and not one backwards.
        for (int next = body.indexOf(METADATA); next >= 0; next = body.indexOf(METADATA, next + 1)) {
            metadata = next;
        }
        int sequence = body.indexOf(SEQUENCE, metadata);
        int asynchronous = body.indexOf(ASYNCHRONOUS, sequence);
        if (!body.startsWith(START) || metadata < 0 || sequence < 0 || asynchronous < 0) {
            return null;
        }
        int value = sequence + SEQUENCE.length();
        return new WrittenParts(
                body.substring(START.length(), metadata),
                body.charAt(value) == '"' ? body.substring(value + 1, asynchronous - 1) : null,
                body.startsWith("true", asynchronous + ASYNCHRONOUS.length()),
                message.metadata().attributes().isEmpty()
                        ? null
                        : body.substring(
                                body.indexOf(ATTRIBUTES, asynchronous) + ATTRIBUTES.length() - 1,
                                body.length() - END.length()));
    }
}
