package io.protean.internal.handling.history;

import io.protean.internal.model.MessageType;
import io.protean.internal.model.message.Envelope;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Tells how far back a part of the log is whole. */
public record Completeness(HistoryStore store, Function<byte[], Envelope> open) {

    private static final Set<MessageType.Kind> EVENTS = Set.of(MessageType.Kind.EVENT);

    /** Empty if retention has taken nothing from what the filter chooses. */
    public Optional<Instant> removedThrough(HistoryStore.Filter filter) {
        return store.removedThrough(filter)
                .filter(time -> filter.by() != HistoryStore.By.AGGREGATE || !beganAfter(time, filter));
    }

    /** An aggregate that is younger than all that is gone has lost nothing, which its first event shows. */
    private boolean beganAfter(Instant time, HistoryStore.Filter filter) {
        Envelope event = first(filter.oldestFirst(EVENTS));
        Envelope entry = first(filter.oldestFirst(filter.kinds()));
        if (event == null || entry == null || event.metadata().aggregateVersion() != 0 || event.number() > 1) {
            return false;
        }
        // The command that raised the event is a moment older.
        boolean lacksItsCommand = filter.kinds().contains(MessageType.Kind.COMMAND)
                && event.metadata().causationId() != null
                && !event.metadata().causationId().equals(entry.metadata().id());
        return !lacksItsCommand && entry.metadata().time().isAfter(time);
    }

    private @Nullable Envelope first(HistoryStore.Filter filter) {
        List<HistoryStore.Row> rows = store.read(filter, null, 0, 1);
        return rows.isEmpty() ? null : open.apply(rows.get(0).body());
    }
}
