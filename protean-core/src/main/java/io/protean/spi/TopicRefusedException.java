package io.protean.spi;

import io.protean.exception.ProteanException;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A server has answered that it will not take what was sent, and will answer the same until somebody changes something.
 * The message names the cause and the remedy, and is shown in the outbox's status.
 */
public final class TopicRefusedException extends ProteanException {

    private static final int WHOLE_TOPIC = -1;

    private final int index;

    private TopicRefusedException(int index, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.index = index;
    }

    /** No record can be sent, as when the topic is missing or the sender may not write to it. */
    public static TopicRefusedException ofTopic(String message, @Nullable Throwable cause) {
        return new TopicRefusedException(WHOLE_TOPIC, message, cause);
    }

    /**
     * One record would be refused even if it were sent alone, as when it is too large.
     *
     * @param index its place among those that were sent
     */
    public static TopicRefusedException ofRecord(int index, String message, @Nullable Throwable cause) {
        return new TopicRefusedException(index, message, cause);
    }

    /** The place of the refused record among those that were sent, or nothing if the refusal is the whole topic's. */
    public OptionalInt recordIndex() {
        return index == WHOLE_TOPIC ? OptionalInt.empty() : OptionalInt.of(index);
    }
}
