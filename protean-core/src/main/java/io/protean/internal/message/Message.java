package io.protean.internal.message;

import io.protean.internal.model.MessageType;
import java.util.List;

/**
 * A command or an event on its way into the log.
 *
 * @param turn its place among the messages of its transaction
 * @param body the whole message in the wire format
 * @param destinations the streams that the outbox must take it to
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
public record Message(
        MessageType type,
        Object payload,
        MessageMetadata metadata,
        long turn,
        byte[] body,
        List<Destination> destinations) {}
