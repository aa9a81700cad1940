package io.protean.spi;

import java.util.List;

/** Writes to one topic. It is used by one thread at a time, and closed after any exception. */
public interface TopicSender extends AutoCloseable {

    /**
     * Stores all of the records in their order, or none, and returns once the server has them for good. After an
     * exception other than a refusal, either may have happened.
     *
     * @throws TopicRefusedException if none was stored, for a reason that waiting will not mend
     */
    void send(List<TopicRecord> records);

    /** Returns promptly, also while the server is down, and never fails. */
    @Override
    void close();
}
