package io.protean.internal.model.message;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;
import tools.jackson.databind.node.ObjectNode;

/**
 * A message that was read, with its content still in bytes.
 *
 * @param number its place among the events that its aggregate raised under one version, or 0
 * @param stamp the relay's stamp, if this very message came through an outbox
 * @param checksum the sender's checksum of the content, if there is one
 *
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
public record Envelope(
        MessageMetadata metadata,
        long number,
        @Nullable Stamp stamp,
        @Nullable String checksum,

        byte[] body,
        int dataOffset,
        int dataLength) {
    public boolean precedesInItsStream(Envelope other) {
        long version = metadata.aggregateVersion();
        long otherVersion = other.metadata.aggregateVersion();
        return metadata.stream().equals(other.metadata.stream())
                && (version == otherVersion ? number < other.number : version < otherVersion);
    }

    Envelope with(MessageMetadata other) {
        return new Envelope(other, number, stamp, checksum, body, dataOffset, dataLength);
    }

    /** For a message that is stored to be opened later, when nothing tells any more that its sender was not to be believed. */
    public byte[] bodyAsBelieved(JsonMapper mapper) {
        MessageMetadata said =
                new MessageReader(mapper).read(body, metadata.id()).metadata();
        if (Objects.equals(said.actor(), metadata.actor()) && Objects.equals(said.tenant(), metadata.tenant())) {
            return body;
        }
        ObjectNode believed = (ObjectNode) mapper.readTree(body).get("metadata");
        believed.withObjectProperty("extensions").put("actor", metadata.actor()).put("tenant", metadata.tenant());
        // The data is copied as text, so that no number is spelt anew.
        return ("{\"data\":" + new String(body, dataOffset, dataLength, UTF_8) + ",\"metadata\":"
                        + mapper.writeValueAsString(believed) + "}")
                .getBytes(UTF_8);
    }
}
