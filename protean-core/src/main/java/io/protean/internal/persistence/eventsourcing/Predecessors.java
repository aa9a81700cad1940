package io.protean.internal.persistence.eventsourcing;

import static java.util.Objects.requireNonNullElse;

import io.protean.internal.model.message.Message;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/**
 * Has one transaction's append check, for each stream, that the event before is still the one that was read. A read may hold no
 * lock and no connection, so a restore or a failover can take that event back, which would leave a gap in the stream.
 */
final class Predecessors {
    private final Map<String, CachedAggregate> read = new HashMap<>(4);
    private final Set<String> checked = new HashSet<>(4);

    void loaded(String stream, CachedAggregate entry) {
        read.put(stream, entry);
    }

    Message appending(Message event) {
        String stream = event.metadata().storedStream();
        if (!checked.add(stream) || event.streamVersion() == 0 || event.follows() != null) {
            return event;
        }
        CachedAggregate entry = read.get(stream);
        String id = entry != null && entry.version() == event.streamVersion() - 1 ? entry.lastEventId() : null;
        return event.following(new Message.Predecessor(requireNonNullElse(id, Message.Predecessor.ANY_ID)));
    }
}
