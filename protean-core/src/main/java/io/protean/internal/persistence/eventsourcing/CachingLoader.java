package io.protean.internal.persistence.eventsourcing;

import io.protean.internal.model.StoredType;
import io.protean.internal.persistence.eventsourcing.EventStreams.StoredEvent;
import io.protean.internal.persistence.unitofwork.Optimism;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Loads the present state of one type's aggregates, from the cache where the log agrees with it. A transaction's events
 * reach the log only with its commit, so all that is read here has been committed, and may be cached at once.
 */
final class CachingLoader<T> {
    private static final Logger logger = LoggerFactory.getLogger(CachingLoader.class);

    /** An entry that is further behind is given up, since a snapshot is likely to be nearer. */
    private static final int MAX_EVENTS_BEHIND = 50;

    private final StoredType<T> type;
    private final EventSourcing services;
    private final AggregateCache cache;
    private final Replayer<T> replayer;
    private final AtomicBoolean warned = new AtomicBoolean();

    /**
     * An instance that is the caller's alone.
     *
     * @param entry has no pristine state if the aggregate is not cached
     * @param unchecked null if the log has confirmed the version
     */
    record Present<T>(
            T aggregate, CachedAggregate entry, @Nullable Optimism unchecked) {}

    CachingLoader(StoredType<T> type, EventSourcing services, Replayer<T> replayer) {
        this.type = type;
        this.services = services;
        this.cache = services.cache();
        this.replayer = replayer;
    }

    Optional<Present<T>> load(Object id, String stream, @Nullable Optimism optimism) {
        long epoch = services.epoch().current();
        CachedAggregate cached = cache.isOn() ? cache.get(stream) : null;
        if (cached != null) {
            Present<T> hit = optimism != null && cached.isTrusted()
                    ? unchecked(id, stream, cached, optimism)
                    : checked(id, stream, cached, optimism != null);
            if (hit != null) {
                return Optional.of(hit);
            }
            cache.remove(stream);
        }
        return replayer.load(id, stream, Long.MAX_VALUE, null).map(loaded -> {
            CachedAggregate entry = new CachedAggregate(
                    epoch, loaded.version(), loaded.lastEventId(), loaded.version() - loaded.replayed());
            if (cached != null) {
                entry.foundStale();
            }
            if (cache.isOn()) {
                keep(stream, entry, loaded.aggregate());
            }
            return new Present<>(loaded.aggregate(), entry, null);
        });
    }

    T copyOf(Object pristine) {
        return type.type().cast(StateCopier.copy(pristine, Long.MAX_VALUE).root());
    }

    private @Nullable Present<T> unchecked(Object id, String stream, CachedAggregate cached, Optimism optimism) {
        T aggregate = instanceOf(id, stream, cached);
        if (aggregate == null) {
            return null;
        }
        optimism.relyOn(id, () -> wasCurrent(stream, cached));
        return new Present<>(aggregate, cached, optimism);
    }

    /** Only commands restore trust: many queries between two writes say nothing about who writes next. */
    private @Nullable Present<T> checked(Object id, String stream, CachedAggregate cached, boolean forCommand) {
        EventStreams.Page page = readFromLastEvent(stream, cached, MAX_EVENTS_BEHIND);
        List<StoredEvent> events = page.events();
        if (!startsWithLastEvent(events, cached) || page.cutOff() || events.size() > MAX_EVENTS_BEHIND) {
            return null;
        }
        CachedAggregate current = cached;
        if (events.size() > 1) {
            current = cached.followedBy(events.subList(1, events.size()), idOf(events.get(events.size() - 1)));
            if (!cached.ownSuccessors().contains(idOf(events.get(1)))) {
                current.foundStale();
            }
        } else if (forCommand) {
            cached.foundCurrent();
        }
        T aggregate = instanceOf(id, stream, current);
        return aggregate == null ? null : new Present<>(aggregate, current, null);
    }

    /** A successor of this replica's own came after the read, or the entry would not have been trusted: that is a race. */
    private boolean wasCurrent(String stream, CachedAggregate cached) {
        EventStreams.Page page = readFromLastEvent(stream, cached, 1);
        List<StoredEvent> events = page.events();
        boolean current = startsWithLastEvent(events, cached)
                && (events.size() > 1 ? cached.ownSuccessors().contains(idOf(events.get(1))) : !page.cutOff());
        if (!current) {
            cached.foundStale();
        }
        return current;
    }

    private EventStreams.Page readFromLastEvent(String stream, CachedAggregate cached, int further) {
        return services.provider()
                .reading(() -> services.streams().read(stream, cached.version() - 1, cached.version() + further, null));
    }

    /** The version alone would not do: after a restore, it may be missing or stand for another event. */
    private boolean startsWithLastEvent(List<StoredEvent> events, CachedAggregate cached) {
        return !events.isEmpty() && idOf(events.get(0)).equals(cached.lastEventId());
    }

    private String idOf(StoredEvent event) {
        return services.payloads().open(event.body(), "").metadata().id();
    }

    /** Returns null if the entry is of no use. A load from the log then shows whether the failure is a real one. */
    private @Nullable T instanceOf(Object id, String stream, CachedAggregate cached) {
        CachedAggregate.State state = cached.state();
        try {
            Object pristine = state.pristine();
            T aggregate = pristine == null ? replayer.blank(id) : copyOf(pristine);
            if (state.unapplied().isEmpty()) {
                return aggregate;
            }
            replayer.advance(aggregate, state.unapplied());
            return keep(stream, cached, aggregate) ? aggregate : null;
        } catch (RuntimeException failure) {
            logger.debug("A cached {} could not be brought up to date, and is loaded anew", type.name(), failure);
            return null;
        }
    }

    /** An entry that names no last event cannot be checked, and waits for the commit that gives it one. */
    private boolean keep(String stream, CachedAggregate entry, T aggregate) {
        try {
            entry.keep(StateCopier.copy(aggregate, cache.maxBytesOfOne()));
        } catch (StateCopier.Refusal refusal) {
            if (warned.compareAndSet(false, true)) {
                logger.warn(
                        "An instance of {} is not cached, so each load reads it from the database: {}",
                        type.type().getName(),
                        refusal.getMessage());
            }
            return false;
        }
        if (entry.lastEventId() != null) {
            cache.offer(stream, entry);
        }
        return true;
    }
}
