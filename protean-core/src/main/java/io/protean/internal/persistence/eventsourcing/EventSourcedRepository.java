package io.protean.internal.persistence.eventsourcing;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.DomainRepository;
import io.protean.EventSourcedAggregate;
import io.protean.Q;
import io.protean.ResultPage;
import io.protean.exception.ConfigurationException;
import io.protean.exception.ValidationException;
import io.protean.internal.model.StoredType;
import io.protean.internal.persistence.query.QueryResolver;
import io.protean.internal.persistence.unitofwork.Conflicts;
import io.protean.internal.persistence.unitofwork.DuplicateKeyConflict;
import io.protean.internal.persistence.unitofwork.Optimism;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.structure.DeepCopy;
import io.protean.internal.support.structure.RootState;
import io.protean.internal.support.text.StorableText;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Stores aggregates as their events. */
final class EventSourcedRepository<T> implements DomainRepository<T> {
    private static final Logger logger = LoggerFactory.getLogger(EventSourcedRepository.class);

    private final StoredType<T> type;
    private final EventSourcing services;
    private final TransactionProvider provider;
    private final QueryResolver ids;
    private final Snapshots<T> snapshots;
    private final Replayer<T> replayer;
    private final CachingLoader<T> loader;

    EventSourcedRepository(StoredType<T> type, EventSourcing services) {
        this.type = type;
        this.services = services;
        this.provider = services.provider();
        this.ids = new QueryResolver(type);
        this.snapshots = new Snapshots<>(type.type(), services.model(), services.mapper());
        this.replayer = new Replayer<>(type, services, snapshots);
        this.loader = new CachingLoader<>(type, services, replayer);
    }

    @Override
    @SuppressWarnings("ReferenceEquality")
    public void add(T object) {
        provider.execute(work -> {
            EventSourcedAggregate root = (EventSourcedAggregate) object;
            Object id = idToStore(root);
            HeldAggregates held = HeldAggregates.of(work, services);
            if (held.find(streamOf(id)).orElse(null) != root) {
                refuseAnotherTenants(root, id, held);
                attach(root, id, held);
                owned(object);
            }
            if (type.hasPreInvariants()) {
                held.detectChanges();
            }
            services.rules().checkState(root, UnaryOperator.identity());
            work.added(root);
            return root;
        });
    }

    @Override
    public T get(Object id) {
        return findById(id).orElseThrow(() -> ids.notFound(id, ""));
    }

    @Override
    public Optional<T> findById(Object givenId) {
        Object id = ids.id(givenId);
        String stream = streamOf(id);
        UnitOfWork work = provider.currentWork();
        if (work == null) {
            return loader.load(id, stream, null).map(present -> {
                EventStreams.Snapshot snapshot = provider.inTransaction() ? null : snapshotIfDue(stream, present);
                if (snapshot != null) {
                    saveAlone(snapshot, present.entry());
                }
                return owned(present.aggregate());
            });
        }
        HeldAggregates held = HeldAggregates.of(work, services);
        return held.find(stream)
                .map(type.type()::cast)
                .or(() -> loader.load(id, stream, Optimism.forReadOf(type.type(), work))
                        .map(present -> {
                            held.loaded(stream, present, snapshotIfDue(stream, present));
                            holdLoaded(present, id, stream, held);
                            return owned(present.aggregate());
                        }));
    }

    @Override
    public T getAtVersion(Object id, long version) {
        return replayer.load(ids.id(id), streamOf(ids.id(id)), version, null)
                .filter(loaded -> loaded.version() == version)
                .map(this::historic)
                .orElseThrow(() -> ids.notFound(id, " at version " + version));
    }

    @Override
    public T getAsOf(Object id, Instant time) {
        return replayer.load(ids.id(id), streamOf(ids.id(id)), Long.MAX_VALUE, requireNonNull(time, "time"))
                .map(this::historic)
                .orElseThrow(() -> ids.notFound(id, " as of " + time));
    }

    @Override
    public void remove(T object) {
        throw new ConfigurationException("The events of " + type.name()
                + " are kept for good, so it cannot be removed. Raise an event that closes it.");
    }

    @Override
    public T findBy(Q query) {
        throw noQueries();
    }

    @Override
    public ResultPage<T> find(Q query) {
        throw noQueries();
    }

    @Override
    public boolean exists(Q query) {
        throw noQueries();
    }

    @Override
    public long count(Q query) {
        throw noQueries();
    }

    @Override
    public Stream<T> stream(Q query) {
        throw noQueries();
    }

    @Override
    public long updateAll(Q query, Map<String, ? extends @Nullable Object> values) {
        throw noQueries();
    }

    @Override
    public long deleteAll(Q query) {
        throw noQueries();
    }

    @Override
    public List<T> raw(String query, @Nullable Object... parameters) {
        throw noQueries();
    }

    private String streamOf(Object id) {
        return Tenants.qualify(services.tenancy().current(), type.streamOfId(id));
    }

    private T owned(T aggregate) {
        RootState.setTenant(
                (EventSourcedAggregate) aggregate, services.tenancy().current());
        return aggregate;
    }

    /** The other tenant may have an aggregate with this id and version, which would get events that were decided on this one. */
    @SuppressWarnings("ReferenceEquality")
    private void refuseAnotherTenants(EventSourcedAggregate root, Object id, HeldAggregates held) {
        String owner = RootState.tenantOf(root);
        boolean hasOwner = root.getVersion() >= 0
                || held.find(Tenants.qualify(owner, type.streamOfId(id))).orElse(null) == root;
        if (hasOwner && !Objects.equals(owner, services.tenancy().current())) {
            throw new IllegalStateException(
                    "This " + type.name() + " was loaded or added for another tenant. Load it again for this one.");
        }
    }

    private Object idToStore(EventSourcedAggregate root) {
        if (RootState.isHistoric(root)) {
            throw new IllegalStateException("This " + type.name()
                    + " shows an earlier state, and cannot be added. Read the present one with get.");
        }
        if (root.getVersion() < 0 && !RootState.hasEvents(root)) {
            throw new IllegalStateException("A new " + type.name()
                    + " has raised no event, so there is nothing to store. Raise one that creates it.");
        }
        Object id = type.idOf(root);
        if (id == null) {
            throw new ValidationException(type.idField().getName(), "must not be null");
        }
        return id;
    }

    /** Takes in a new aggregate, or one that was read elsewhere. */
    private void attach(AggregateRoot root, Object id, HeldAggregates held) {
        String stream = streamOf(id);
        Optional<AggregateRoot> other = held.find(stream);
        long version = root.getVersion();
        if (version < 0 && other.isPresent()) {
            throw new DuplicateKeyConflict(null);
        }
        // The log's own check would let a copy pass that is ahead of it, as after a restore.
        boolean current = version < 0
                || other.map(newest -> newest.getVersion() == version && !RootState.hasEvents(newest))
                        .orElseGet(() -> services.streams().endsAt(stream, version));
        if (!current) {
            throw Conflicts.changedSinceRead(type.name(), id, null);
        }
        hold(root, id, held);
    }

    /** A copy spares the rules about the state as loaded a second load. */
    private void holdLoaded(CachingLoader.Present<T> present, Object id, String stream, HeldAggregates held) {
        AggregateRoot root = (AggregateRoot) present.aggregate();
        Object pristine = present.entry().state().pristine();
        if (pristine != null) {
            held.hold(stream, root, () -> loader.copyOf(pristine));
        } else if (type.hasPreInvariants()) {
            Object asLoaded = DeepCopy.of(root);
            held.hold(stream, root, () -> asLoaded);
        } else {
            hold(root, id, held);
        }
    }

    private void hold(AggregateRoot root, Object id, HeldAggregates held) {
        long version = root.getVersion();
        String stream = streamOf(id);
        held.hold(
                stream,
                root,
                () -> replayer.load(id, stream, version, null).orElseThrow().aggregate());
    }

    /** A snapshot is taken before the application has had the instance, so it holds nothing but what a replay yields. */
    private EventStreams.@Nullable Snapshot snapshotIfDue(String stream, CachingLoader.Present<T> present) {
        int threshold = services.snapshotThreshold();
        CachedAggregate entry = present.entry();
        if (threshold == 0 || entry.eventsSinceSnapshot() < threshold) {
            return null;
        }
        Optional<EventStreams.Snapshot> snapshot = snapshots.take(stream, entry.version(), present.aggregate());
        if (snapshot.isEmpty()) {
            // Or else every hit would pay for another try.
            entry.snapshotTaken();
        }
        return snapshot.orElse(null);
    }

    private void saveAlone(EventStreams.Snapshot snapshot, CachedAggregate entry) {
        try {
            provider.execute(work -> {
                services.streams().save(snapshot, entry.epoch());
                return snapshot;
            });
            entry.snapshotTaken();
        } catch (RuntimeException failure) {
            logger.warn(
                    "Could not store a snapshot of {}; the read goes on without: {}",
                    type.name(),
                    StorableText.printable(failure));
        }
    }

    private T historic(Replayer.Loaded<T> loaded) {
        RootState.markHistoric((EventSourcedAggregate) loaded.aggregate());
        return loaded.aggregate();
    }

    private ConfigurationException noQueries() {
        return new ConfigurationException(
                type.name() + " is event-sourced, so it is found by its id alone. Query a projection of it.");
    }
}
