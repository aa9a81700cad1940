package io.protean.internal.delivery.inbox;

import org.jspecify.annotations.Nullable;

/**
 * A message that was moved out of its stream's way, to wait for another attempt or behind one that does.
 *
 * @param entryId its id in the broker, unless it was read from the database
 * @param size of the whole message; the body of an oversized one may be only its start
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record HeldMessage(
        long id,
        int feedId,
        long key,
        String messageId,
        @Nullable String entryId,
        byte[] body,
        long size,
        Attempts attempts) {

    public HeldMessage(
            long id, int feedId, long key, String messageId, @Nullable String entryId, byte[] body, Attempts attempts) {
        this(id, feedId, key, messageId, entryId, body, body.length, attempts);
    }

    public HeldMessage with(long id, Attempts attempts) {
        return new HeldMessage(id, feedId, key, messageId, entryId, body, size, attempts);
    }

    public HeldMessage withContent(byte[] content, String cause) {
        return new HeldMessage(
                id, feedId, key, messageId, entryId, content, new Attempts(attempts.count(), attempts.state(), cause));
    }
}
