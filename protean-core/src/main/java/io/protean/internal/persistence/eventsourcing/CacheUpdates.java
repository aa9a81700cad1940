package io.protean.internal.persistence.eventsourcing;

import io.protean.internal.model.message.Message;
import io.protean.internal.persistence.eventsourcing.EventStreams.StoredEvent;
import io.protean.internal.persistence.unitofwork.Optimism;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What one transaction gives the cache once it has committed. That is the stored bytes of its events and never an
 * instance, so nothing that the application does to an instance can get in.
 */
final class CacheUpdates {
    private final AggregateCache cache;
    private final Map<String, Update> byStream = new HashMap<>(4);

    private static final class Update {
        /** What the events follow, or null if that is not known. */
        @Nullable
        CachedAggregate origin;

        @Nullable
        Optimism unchecked;

        final List<StoredEvent> events = new ArrayList<>(2);
        String firstId = "";
        String lastId = "";
        EventStreams.@Nullable Snapshot snapshot;

        boolean snapshotGoesWithEvent;
    }

    CacheUpdates(AggregateCache cache, UnitOfWork work) {
        this.cache = cache;
        work.hooks().afterCommit(() -> byStream.forEach(this::committed));
        work.hooks().onRollback(() -> byStream.values().forEach(CacheUpdates::rolledBack));
    }

    void loaded(String stream, CachingLoader.Present<?> present, EventStreams.@Nullable Snapshot snapshot) {
        Update update = new Update();
        update.origin = present.entry().state().pristine() == null ? null : present.entry();
        update.unchecked = present.unchecked();
        update.snapshot = snapshot;
        byStream.put(stream, update);
    }

    Message appending(Message event) {
        Update update = byStream.computeIfAbsent(event.metadata().storedStream(), stream -> new Update());
        update.events.add(new StoredEvent(event.streamVersion(), event.body()));
        update.lastId = event.metadata().id();
        if (update.events.size() > 1) {
            return event;
        }
        update.firstId = update.lastId;
        CachedAggregate origin = update.origin;
        if (origin == null || origin.version() != event.streamVersion() - 1) {
            update.origin = event.streamVersion() == 0 ? CachedAggregate.beforeFirstEvent(cache.epoch()) : null;
            return event;
        }
        origin.ownSuccessors().add(update.firstId);
        String predecessor = origin.lastEventId();
        if (predecessor == null || update.unchecked == null || !update.unchecked.appendsToCopy()) {
            return event;
        }
        EventStreams.Snapshot snapshot = update.snapshot;
        update.snapshotGoesWithEvent = snapshot != null;
        return event.following(
                snapshot == null
                        ? new Message.Predecessor(predecessor)
                        : new Message.Predecessor(predecessor, snapshot.shape(), snapshot.state(), origin.epoch()));
    }

    /** Whether the append stores the snapshot, which keeps a command that has read nothing at one statement. */
    boolean carriesSnapshotOf(String stream) {
        Update update = byStream.get(stream);
        return update != null && update.snapshotGoesWithEvent;
    }

    private void committed(String stream, Update update) {
        CachedAggregate origin = update.origin;
        if (origin != null && update.snapshot != null) {
            origin.snapshotTaken();
        }
        if (update.events.isEmpty()) {
            return;
        }
        // An entry under the id of a new aggregate is from before a restore.
        if (origin == null || origin.version() < 0) {
            cache.remove(stream);
        }
        if (origin != null) {
            cache.offer(stream, origin.followedBy(update.events, update.lastId));
        }
    }

    private static void rolledBack(Update update) {
        if (update.origin != null) {
            update.origin.ownSuccessors().remove(update.firstId);
        }
    }
}
