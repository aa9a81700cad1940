package io.protean.internal.repository;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.ResultPage;
import io.protean.exception.ConfigurationException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.TooManyObjectsException;
import io.protean.exception.ValidationException;
import io.protean.internal.model.StoredType;
import io.protean.internal.query.Criteria;
import io.protean.internal.reflect.Reflection;
import io.protean.internal.structure.DeepCopy;
import io.protean.internal.structure.GeneratedIds;
import io.protean.internal.structure.SameState;
import io.protean.internal.structure.Shape;
import io.protean.internal.validation.Rules;
import io.protean.internal.work.Conflicts;
import io.protean.internal.work.Provider;
import io.protean.internal.work.RootState;
import io.protean.internal.work.UnitOfWork;
import io.protean.internal.work.Workspace;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.Version;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/** What a repository does on every provider: check, and tell new from changed so that nothing is overwritten. */
public final class StoredRepository<T> implements DomainRepository<T> {

    private final StoredType<T> type;
    private final Store<T> store;
    private final Provider provider;
    private final Rules rules;
    private final QueryResolver queries;
    private final DetachedProjections detachedProjections = new DetachedProjections();

    public StoredRepository(StoredType<T> type, Store<T> store, Provider provider, Rules rules) {
        this.type = type;
        this.store = store;
        this.provider = provider;
        this.rules = rules;
        this.queries = new QueryResolver(type);
    }

    @Override
    public void add(T object) {
        provider.execute(work -> {
            T given = type.type().cast(provider.unwrap(object));
            if (store.holds(given)) {
                check(given, work.workspace());
            } else if (isNew(given)) {
                insert(given, work);
            } else {
                update(given, work);
            }
            if (given instanceof AggregateRoot root) {
                work.added(root);
            } else if (store.holds(given)) {
                work.afterCommit(() -> remember(given));
            }
            return given;
        });
    }

    @Override
    public void remove(T object) {
        provider.execute(work -> {
            T given = type.type().cast(work.workspace().unwrap(object));
            if (store.holds(given)) {
                store.delete(given);
            } else if (!isNew(given)) {
                store.delete(attach(given, work.workspace()));
            } else if (type.isAggregate()) {
                throw new ObjectNotFoundException("This " + type.name() + " was never stored, so it cannot be removed");
            } else {
                store.delete(get(requireNonNull(type.idOf(given), "id")));
            }
            if (given instanceof AggregateRoot root) {
                work.touched(root);
            }
            return given;
        });
    }

    @Override
    public T get(Object id) {
        return findById(id).orElseThrow(() -> queries.notFound(id, ""));
    }

    @Override
    public T getAtVersion(Object id, long version) {
        throw noEarlierStates();
    }

    @Override
    public T getAsOf(Object id, Instant time) {
        throw noEarlierStates();
    }

    @Override
    public Optional<T> findById(Object id) {
        Optional<T> found = store.find(queries.id(id));
        found.ifPresent(this::rememberUnlessTracked);
        return found;
    }

    @Override
    public T findBy(Q query) {
        Criteria criteria = queries.resolve(query);
        List<T> found = find(criteria.limitedTo(Math.min(2, criteria.limit())));
        if (found.isEmpty()) {
            throw new ObjectNotFoundException("No " + type.name() + " matches " + query);
        }
        if (found.size() > 1) {
            throw new TooManyObjectsException(
                    "More than one " + type.name() + " matches " + query + ". Use find to get them all.");
        }
        return found.get(0);
    }

    @Override
    public ResultPage<T> find(Q query) {
        Criteria criteria = queries.resolve(query);
        List<T> items = find(criteria);
        boolean cutOff = items.size() == criteria.limit();
        return new CountedOnDemand<>(
                items, () -> cutOff ? store.count(criteria.limitedTo(Criteria.UNLIMITED)) : items.size());
    }

    @Override
    public boolean exists(Q query) {
        return store.count(queries.resolve(query).limitedTo(1)) > 0;
    }

    private List<T> find(Criteria criteria) {
        List<T> found = List.copyOf(store.find(criteria));
        found.forEach(this::rememberUnlessTracked);
        return found;
    }

    private boolean isNew(T object) {
        return object instanceof AggregateRoot root
                ? RootState.version(root) == null
                : detachedProjections.asRead(object) == null;
    }

    private void insert(T object, UnitOfWork work) {
        rules.checkState(object, provider::unwrap);
        if (type.idOf(object) == null && !type.idField().isAnnotationPresent(GeneratedValue.class)) {
            throw new ValidationException(type.idField().getName(), "must not be null");
        }
        // Ids from a transaction that rolled back would make the object look stored.
        GeneratedIds.unassignedIn(object, provider::unwrap).forEach(id -> work.onRollback(() -> id.set(id.unset())));
        store.insert(object);
    }

    /** Stores a copy that was read elsewhere, and leaves it fit to be changed and added again. */
    private void update(T detached, UnitOfWork work) {
        T held = attach(detached, work.workspace());
        check(held, work.workspace());
        if (detached instanceof AggregateRoot root) {
            work.keepCurrent(root, (AggregateRoot) held);
            return;
        }
        work.workspace().flush();
        Shape.of(detached.getClass()).parts().stream()
                .filter(part -> part.field().isAnnotationPresent(Version.class))
                .forEach(version -> Reflection.write(version.field(), detached, version.valueIn(held)));
        Object asRead = requireNonNull(detachedProjections.asRead(detached));
        work.onRollback(() -> detachedProjections.remember(detached, asRead));
        detachedProjections.remember(detached, DeepCopy.of(held, provider::unwrap));
    }

    private void check(T held, Workspace workspace) {
        if (type.hasPreInvariants()) {
            workspace.detectChanges();
        }
        rules.checkState(held, workspace::unwrap);
    }

    private T attach(T detached, Workspace workspace) {
        // Changes to another instance of the same aggregate must move the version before it is compared.
        workspace.flush();
        if (!type.isAggregate()) {
            Object id = requireNonNull(type.idOf(detached), "id");
            T current = store.find(id).orElse(null);
            if (!SameState.test(current, detachedProjections.asRead(detached), workspace::unwrap)) {
                throw Conflicts.changedSinceRead(type.name(), id, null);
            }
        }
        return store.merge(detached);
    }

    private void rememberUnlessTracked(T object) {
        if (!type.isAggregate() && !store.tracksReads()) {
            remember(object);
        }
    }

    private void remember(T projection) {
        detachedProjections.remember(projection, DeepCopy.of(projection, provider::unwrap));
    }

    private ConfigurationException noEarlierStates() {
        return new ConfigurationException("Only the present state of " + type.name()
                + " is stored. Read what happened to it from History, or make it an EventSourcedAggregate.");
    }
}
