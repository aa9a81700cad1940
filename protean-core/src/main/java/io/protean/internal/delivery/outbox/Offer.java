package io.protean.internal.delivery.outbox;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a broker may lack of one stream.
 *
 * @param next the position to try first
 * @param recordProgress whether to note in the database how far the broker turns out to be
 * @param entries those from {@code next} on that need not be read
 */
public record Offer(OutboxStream stream, long next, boolean recordProgress, List<Outbox.Entry> entries) {

    static @Nullable Offer merge(@Nullable Offer earlier, @Nullable Offer later) {
        if (earlier == null || later == null) {
            return earlier == null ? later : earlier;
        }
        if (!earlier.stream.timeline().equals(later.stream.timeline())) {
            return later;
        }
        return new Offer(later.stream, earlier.next, earlier.recordProgress || later.recordProgress, earlier.entries);
    }
}
