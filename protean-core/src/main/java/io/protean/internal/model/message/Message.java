package io.protean.internal.model.message;

import io.protean.internal.model.MessageType;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A command or an event on its way into the log.
 *
 * @param turn its place among the messages of its transaction
 * @param body the whole message in the wire format
 * @param destinations the streams that the outbox must take it to
 * @param histories the streams of the aggregates whose history it is part of
 * @param streamVersion for an event that its aggregate is loaded from, the version that it must be first to take; else -1
 * @param follows the event that must be stored at the version before; set on an append's first event of an existing stream
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too hot to wrap.
public record Message(
        MessageType type,
        Object payload,
        MessageMetadata metadata,
        long turn,
        byte[] body,
        List<Destination> destinations,
        List<String> histories,
        long streamVersion,
        @Nullable Predecessor follows) {

    /** An event by its id. The state after it comes along if that is to be stored as the aggregate's snapshot. */
    public record Predecessor(
            String id,
            @Nullable String snapshotShape,
            @Nullable String snapshotState,
            long erasureEpoch) {

        /** Stands for whichever event has that version, where only the version is known. */
        public static final String ANY_ID = new UUID(0, 0).toString();

        /** The log's ids are UUIDs, but the body of an imported event may have any. */
        public Predecessor {
            id = id.length() == ANY_ID.length() && id.indexOf('-') == ANY_ID.indexOf('-') ? id : ANY_ID;
        }

        public Predecessor(String id) {
            this(id, null, null, 0);
        }
    }

    public Message(
            MessageType type,
            Object payload,
            MessageMetadata metadata,
            long turn,
            byte[] body,
            List<Destination> destinations,
            List<String> histories,
            long streamVersion) {
        this(type, payload, metadata, turn, body, destinations, histories, streamVersion, null);
    }

    public Message following(Predecessor predecessor) {
        return new Message(type, payload, metadata, turn, body, destinations, histories, streamVersion, predecessor);
    }

    public Message withoutStreamVersion() {
        return new Message(type, payload, metadata, turn, body, destinations, histories, -1);
    }

    public Message inHistoryOf(List<String> streams) {
        return new Message(type, payload, metadata, turn, body, destinations, streams, streamVersion, follows);
    }

    /** Whether it is an event that goes to the domain's subscriptions, as opposed to being handled inline. */
    public boolean isForSubscriptions() {
        for (Destination destination : destinations) {
            if (destination.broker().equals(Destination.DEFAULT_BROKER)) {
                return true;
            }
        }
        return false;
    }

    public @Nullable String firstHistory() {
        return histories.isEmpty() ? null : histories.get(0);
    }
}
