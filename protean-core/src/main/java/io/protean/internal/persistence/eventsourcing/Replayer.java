package io.protean.internal.persistence.eventsourcing;

import static java.util.Objects.requireNonNullElse;

import io.protean.AggregateRoot;
import io.protean.exception.ConfigurationException;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.message.Envelope;
import io.protean.internal.support.context.ApplyMethods;
import io.protean.internal.support.reflect.Reflection;
import io.protean.internal.support.structure.RootState;
import io.protean.internal.support.text.StorableText;
import java.lang.reflect.Constructor;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Builds the aggregates of one type from their snapshots and events, with one page of events in memory at a time. */
final class Replayer<T> {
    private final StoredType<T> type;
    private final EventSourcing services;
    private final Constructor<?> blank;
    private final Snapshots<T> snapshots;

    /**
     * An aggregate as it was stored.
     *
     * @param replayed how many events it took, past any snapshot
     * @param lastEventId null if it took none
     */
    record Loaded<T>(
            T aggregate,
            long version,
            long replayed,
            @Nullable String lastEventId) {}

    Replayer(StoredType<T> type, EventSourcing services, Snapshots<T> snapshots) {
        this.type = type;
        this.services = services;
        this.blank = Reflection.constructor(type.type()).orElseThrow();
        this.snapshots = snapshots;
    }

    /** Stops after a version or before the first event that is later than a time, and is empty if no event is left. */
    Optional<Loaded<T>> load(Object id, String stream, long through, @Nullable Instant asOf) {
        return services.provider().reading(() -> {
            // A snapshot does not say when its events happened.
            boolean useSnapshot = asOf == null && services.snapshotThreshold() > 0;
            return replay(id, stream, through, requireNonNullElse(asOf, Instant.MAX), useSnapshot);
        });
    }

    private Optional<Loaded<T>> replay(Object id, String stream, long through, Instant asOf, boolean useSnapshot) {
        EventStreams.Page page = services.streams().read(stream, -1, through, useSnapshot ? snapshots.shape() : null);
        EventStreams.Snapshot snapshot = page.snapshot();
        T aggregate = snapshot == null ? blank(id) : snapshots.restore(snapshot).orElse(null);
        if (aggregate == null) {
            return replay(id, stream, through, asOf, false);
        }
        long start = snapshot == null ? -1 : snapshot.version();
        Loaded<T> loaded = apply(page.events(), new Loaded<>(aggregate, start, 0, null), asOf);
        while (page.cutOff()
                && loaded.version()
                        == page.events().get(page.events().size() - 1).version()) {
            page = services.streams().read(stream, loaded.version(), through, null);
            loaded = apply(page.events(), loaded, asOf);
        }
        finish(aggregate, loaded.version());
        return loaded.version() < 0 ? Optional.empty() : Optional.of(loaded);
    }

    /** Applies the events that follow an aggregate's version, as a load would. */
    void advance(T aggregate, List<EventStreams.StoredEvent> events) {
        Loaded<T> before = new Loaded<>(aggregate, ((AggregateRoot) aggregate).getVersion(), 0, null);
        finish(aggregate, apply(events, before, Instant.MAX).version());
    }

    private void finish(T aggregate, long version) {
        if (RootState.hasEvents((AggregateRoot) aggregate)) {
            throw new ConfigurationException("Loading " + type.type().getName() + " raised an event. Raise none in"
                    + " an @Apply method, or in the constructor without parameters.");
        }
        RootState.setVersion((AggregateRoot) aggregate, version);
    }

    private Loaded<T> apply(List<EventStreams.StoredEvent> events, Loaded<T> from, Instant asOf) {
        T aggregate = from.aggregate();
        long version = from.version();
        String lastEventId = from.lastEventId();
        for (EventStreams.StoredEvent stored : events) {
            Envelope event = services.payloads().open(stored.body(), "");
            if (event.metadata().time().isAfter(asOf)) {
                break;
            }
            if (stored.version() != ++version) {
                throw new IllegalStateException(
                        "Version " + version + " of " + StorableText.printable(event.metadata().stream())
                                + " is missing from the log. Restore it from a backup.");
            }
            for (Envelope part : services.payloads().eventsIn(event)) {
                ApplyMethods.of(type.type())
                        .apply(aggregate, services.payloads().payloadOf(part));
            }
            lastEventId = event.metadata().id();
        }
        return new Loaded<>(aggregate, version, from.replayed() + version - from.version(), lastEventId);
    }

    T blank(Object id) {
        T aggregate = type.type().cast(Reflection.construct(blank));
        Reflection.write(type.idField(), aggregate, id);
        return aggregate;
    }
}
