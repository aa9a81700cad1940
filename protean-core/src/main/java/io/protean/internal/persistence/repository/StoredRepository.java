package io.protean.internal.persistence.repository;

import static java.util.Objects.requireNonNull;

import io.protean.AggregateRoot;
import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.ResultPage;
import io.protean.exception.ConfigurationException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.ValidationException;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.TenantField;
import io.protean.internal.model.validation.Rules;
import io.protean.internal.persistence.query.QueryResolver;
import io.protean.internal.persistence.unitofwork.Conflicts;
import io.protean.internal.persistence.unitofwork.TransactionProvider;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.persistence.unitofwork.Workspace;
import io.protean.internal.support.structure.GeneratedIds;
import io.protean.internal.support.structure.RootState;
import io.protean.internal.support.structure.SameState;
import io.protean.spi.Condition;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a repository does on every provider: check, and tell new from changed so that nothing is overwritten. */
public final class StoredRepository<T> implements DomainRepository<T> {

    private final StoredType<T> type;
    private final StateStore<T> store;
    private final TransactionProvider provider;
    private final Rules rules;
    private final QueryResolver queries;
    private final Searches<T> searches;
    private final DetachedProjections detachedProjections = new DetachedProjections();

    public StoredRepository(StoredType<T> type, StateStore<T> store, TransactionProvider provider, Rules rules) {
        this.type = type;
        this.store = store;
        this.provider = provider;
        this.rules = rules;
        this.queries = new QueryResolver(type);
        this.searches = new Searches<>(type, store, queries, this::rememberUnlessTracked);
    }

    @Override
    public void add(T object) {
        provider.execute(work -> {
            T given = type.type().cast(provider.unwrap(object));
            if (store.holds(given)) {
                check(given, work);
            } else if (isNew(given)) {
                insert(given, work);
            } else {
                update(given, work);
            }
            if (given instanceof AggregateRoot root) {
                work.added(root);
            } else if (store.holds(given)) {
                work.hooks().afterCommit(() -> remember(given));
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
        return searches.one(query);
    }

    @Override
    public ResultPage<T> find(Q query) {
        return searches.page(query);
    }

    @Override
    public boolean exists(Q query) {
        return searches.exists(query);
    }

    @Override
    public long count(Q query) {
        return searches.count(query);
    }

    @Override
    public Stream<T> stream(Q query) {
        return searches.stream(query);
    }

    @Override
    public long updateAll(Q query, Map<String, ? extends @Nullable Object> values) {
        Condition where = searches.forBulk(query);
        Map<String, @Nullable Object> assignments = queries.assignments(values);
        return provider.execute(work -> store.updateAll(where, assignments));
    }

    @Override
    public long deleteAll(Q query) {
        Condition where = searches.forBulk(query);
        return provider.execute(work -> store.deleteAll(where));
    }

    @Override
    public List<T> raw(String query, @Nullable Object... parameters) {
        return searches.raw(requireNonNull(query, "query"), Arrays.asList(parameters));
    }

    /** Removes up to so many objects with their children, whichever come first, and returns their number. */
    public int removeAny(int max) {
        List<T> some = searches.any(max);
        some.forEach(this::remove);
        return some.size();
    }

    /** Returns the tenant of some row, if the type has a {@code @TenantId}. */
    public Optional<String> anyTenant() {
        return TenantField.of(type.type())
                .flatMap(field -> searches.any(1).stream().findFirst().map(field::tenantOf));
    }

    private boolean isNew(T object) {
        return object instanceof AggregateRoot root
                ? RootState.version(root) == null
                : detachedProjections.asRead(object) == null;
    }

    private void insert(T object, UnitOfWork work) {
        Runnable check = () -> {
            rules.checkState(object, provider::unwrap);
            if (type.idOf(object) == null && !store.generatesIds(type)) {
                throw new ValidationException(type.idField().getName(), "must not be null");
            }
        };
        // Ids from a transaction that rolled back would make the object look stored.
        GeneratedIds.unassignedIn(object, provider::unwrap)
                .forEach(id -> work.hooks().onRollback(() -> id.set(id.unset())));
        if (!work.checks().checkAllowingForCallbacks(object, check, () -> store.insert(object))) {
            store.insert(object);
        }
    }

    /** Stores a copy that was read elsewhere, and leaves it fit to be changed and added again. */
    private void update(T detached, UnitOfWork work) {
        T held = attach(detached, work.workspace());
        check(held, work);
        work.workspace().flush();
        OwnVersions.copyBack(held, detached, provider, work);
        if (detached instanceof AggregateRoot root) {
            work.copies().keepCurrent(root, (AggregateRoot) held);
            return;
        }
        Object asRead = requireNonNull(detachedProjections.asRead(detached));
        work.hooks().onRollback(() -> detachedProjections.remember(detached, asRead));
        detachedProjections.remember(detached, StoredState.of(held, provider));
    }

    private void check(T held, UnitOfWork work) {
        Workspace workspace = work.workspace();
        if (type.hasPreInvariants()) {
            workspace.detectChanges();
        }
        work.checks()
                .checkAllowingForCallbacks(held, () -> rules.checkState(held, workspace::unwrap), workspace::flush);
    }

    private T attach(T detached, Workspace workspace) {
        // Changes to another instance of the same aggregate must move the version before it is compared.
        workspace.flush();
        if (!type.isAggregate()) {
            Object id = requireNonNull(type.idOf(detached), "id");
            T current = store.find(id).orElse(null);
            if (current == null
                    || !SameState.test(StoredState.of(current, provider), detachedProjections.asRead(detached))) {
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
        detachedProjections.remember(projection, StoredState.of(projection, provider));
    }

    private ConfigurationException noEarlierStates() {
        return new ConfigurationException("Only the present state of " + type.name()
                + " is stored. Read what happened to it from History, or make it an EventSourcedAggregate.");
    }
}
