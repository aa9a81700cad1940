package io.protean.internal.message;

import org.jspecify.annotations.Nullable;

/**
 * A message that was read, with its content still in bytes.
 *
 * @param stamp the relay's stamp, if this very message came through an outbox
 * @param checksum the sender's checksum of the content, if there is one
 *
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
public record Envelope(
        MessageMetadata metadata,
        @Nullable Stamp stamp,
        @Nullable String checksum,

        byte[] body,
        int dataOffset,
        int dataLength) {}
