package io.protean.internal.handling.history;

import io.protean.internal.model.MessageType;
import io.protean.internal.support.context.Tenants;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The log as the history reads it. Calls are part of the thread's transaction. */
public interface HistoryStore {
    /**
     * Chooses messages.
     *
     * @param value the aggregate's stream as it is stored, or the correlation id
     * @param tenant null for the messages that have none, or {@link Tenants#ALL}
     */
    record Filter(By by, String value, @Nullable String tenant, Set<MessageType.Kind> kinds, boolean newestFirst) {

        /** Null unless it chooses by aggregate. */
        public @Nullable String category() {
            return by == By.AGGREGATE ? Tenants.categoryOf(value) : null;
        }

        public Filter oldestFirst(Set<MessageType.Kind> only) {
            return new Filter(by, value, tenant, only, false);
        }
    }

    enum By {
        AGGREGATE,
        CORRELATION
    }

    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Row(long position, MessageType.Kind kind, byte[] body) {}

    record Link(long position, String id, @Nullable String causationId) {}

    /**
     * Returns matches in the filter's order.
     *
     * @param past only those that come after this position in that order, if it is given
     */
    List<Row> read(Filter filter, @Nullable Long past, long offset, int limit);

    long count(Filter filter);

    /** Returns the time of the newest removed message that may have matched, by its kind and its aggregate's category alone. */
    Optional<Instant> removedThrough(Filter filter);

    /** Returns the first messages under a correlation id without their content, oldest first. */
    List<Link> links(String correlationId, @Nullable String tenant, int limit);

    /** Returns the messages at these positions, in no order. */
    List<Row> at(List<Long> positions);
}
