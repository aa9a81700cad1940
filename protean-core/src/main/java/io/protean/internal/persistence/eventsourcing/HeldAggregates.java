package io.protean.internal.persistence.eventsourcing;

import io.protean.AggregateRoot;
import io.protean.internal.model.message.Message;
import io.protean.internal.persistence.unitofwork.Changes;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.structure.RootState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The event-sourced aggregates of one transaction. Writing one only hands its events to the unit of work: the log
 * takes them at the commit, and refuses a version that another transaction has taken.
 */
final class HeldAggregates implements Changes {
    private final UnitOfWork work;
    private final EventStreams streams;
    private final @Nullable CacheUpdates cacheUpdates;
    private final Predecessors predecessors = new Predecessors();
    private final List<Held> all = new ArrayList<>(2);
    private final Map<String, Held> newestByStream = new HashMap<>(4);
    // Sorted, so that two transactions cannot deadlock on them.
    private final Map<String, Runnable> snapshots = new TreeMap<>();

    private static final class Held {
        final AggregateRoot root;
        final Supplier<Object> asLoaded;
        boolean written;

        Held(AggregateRoot root, Supplier<Object> asLoaded) {
            this.root = root;
            this.asLoaded = asLoaded;
        }
    }

    private HeldAggregates(UnitOfWork work, EventSourcing services) {
        this.work = work;
        this.streams = services.streams();
        this.cacheUpdates = services.cache().isOn() ? new CacheUpdates(services.cache(), work) : null;
        work.passSourcedEventsThrough(this::appending);
    }

    static HeldAggregates of(UnitOfWork work, EventSourcing services) {
        return (HeldAggregates) work.changesOf(HeldAggregates.class, () -> new HeldAggregates(work, services));
    }

    Optional<AggregateRoot> find(String stream) {
        return Optional.ofNullable(newestByStream.get(stream)).map(held -> held.root);
    }

    /** An instance that this one replaces stays watched, so that its events end in a conflict and are not lost. */
    void hold(String stream, AggregateRoot root, Supplier<Object> asLoaded) {
        Held held = new Held(root, asLoaded);
        all.add(held);
        newestByStream.put(stream, held);
    }

    /** A snapshot of an unchecked copy is safe, since it commits only if the copy was current. */
    void loaded(String stream, CachingLoader.Present<?> present, EventStreams.@Nullable Snapshot snapshot) {
        predecessors.loaded(stream, present.entry());
        if (cacheUpdates != null) {
            cacheUpdates.loaded(stream, present, snapshot);
        }
        if (snapshot != null) {
            if (snapshots.isEmpty()) {
                work.hooks().beforeAppend(this::planSnapshots);
            }
            long epoch = present.entry().epoch();
            snapshots.put(stream, () -> streams.save(snapshot, epoch));
        }
    }

    @Override
    public void detectChanges() {
        for (Held held : changed()) {
            work.changing(held.root, held.asLoaded);
        }
    }

    @Override
    public void flush() {
        for (Held held : changed()) {
            work.readOnlyGuard().check();
            work.changing(held.root, held.asLoaded);
            work.written(held.root);
            RootState.setVersion(held.root, work.versionOf(held.root));
            held.written = true;
        }
    }

    /** Those with events stay, since the log does not have these before the commit. */
    @Override
    public void clear() {
        all.removeIf(held -> !held.written);
        newestByStream.values().retainAll(Set.copyOf(all));
    }

    private Message appending(Message event) {
        return predecessors.appending(cacheUpdates == null ? event : cacheUpdates.appending(event));
    }

    /** Every writer locks the event's version first and the snapshot second, so that no two deadlock. */
    private void planSnapshots() {
        snapshots.forEach((stream, save) -> {
            if (cacheUpdates == null || !cacheUpdates.carriesSnapshotOf(stream)) {
                work.hooks().afterAppend(save);
            }
        });
    }

    private List<Held> changed() {
        return all.stream().filter(held -> RootState.hasEvents(held.root)).toList();
    }
}
