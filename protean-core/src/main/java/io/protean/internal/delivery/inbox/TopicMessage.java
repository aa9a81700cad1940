package io.protean.internal.delivery.inbox;

import io.protean.internal.model.message.OrderingKey;
import io.protean.spi.TopicReader;
import org.jspecify.annotations.Nullable;

/**
 * A topic's record, as bytes that a subscriber can open.
 *
 * @param body in the wire format or, if the value is no JSON object, the value as it came
 * @param type as the record names it, if it does
 * @param source within which its id is unique, or empty text if that is the whole topic
 * @param unreadable why the value cannot be used, if it cannot
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record TopicMessage(
        TopicReader.Received received,
        byte[] body,
        @Nullable String type,
        String source,
        @Nullable RuntimeException unreadable) {

    /** The type of a record that has no value. */
    public static final String TOMBSTONE = "tombstone";

    private static final String KEYED = " keyed";

    /** Every number of partitions that a subscriber may have divides it. */
    private static final long KEY_STRIDE = 720_720;

    /** For a record that names no id. The time tells it from a record of an earlier topic with this name. */
    public static String idOf(TopicReader.Received received) {
        return received.position().partition() + "-" + received.position().offset() + "-"
                + received.time().toEpochMilli();
    }

    static boolean isKeyed(String entryId) {
        return entryId.endsWith(KEYED);
    }

    /** It is stored with a held message, and says whether that has a key even if its body cannot be read. */
    String entryId() {
        TopicReader.Position position = received.position();
        return "partition " + position.partition() + " offset " + position.offset()
                + (received.content().key() == null ? "" : KEYED);
    }

    /**
     * Returns the ordering key, which is stored, so the function must never change. A lease covers the keys that leave its
     * number as the remainder, and reads the topic's partitions that do, so the key takes its remainder from the partition.
     *
     * @param ofBody stands in if the record has no key
     */
    long orderingKey(long ofBody) {
        String key = received.content().key();
        long hash = key == null ? ofBody : OrderingKey.of(key);
        return hash - hash % KEY_STRIDE + received.position().partition() % KEY_STRIDE;
    }
}
