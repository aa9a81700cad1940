package io.protean.internal.persistence.repository;

import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.ResultPage;
import io.protean.internal.model.StoredType;
import io.protean.internal.model.TenantField;
import io.protean.internal.observation.Monitor;
import io.protean.internal.support.context.CallNotes;
import io.protean.internal.support.context.Tenancy;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A repository as applications get it: the objects that it loads and stores show in wide events and in traces. */
public record ObservedRepository<T>(StoredType<T> type, DomainRepository<T> stored, Monitor monitor, Tenancy tenancy)
        implements DomainRepository<T> {
    @Override
    public void add(T object) {
        save("repository.add", object, forTenant()::add);
    }

    @Override
    public void remove(T object) {
        save("repository.remove", object, forTenant()::remove);
    }

    @Override
    public T get(Object id) {
        return load("repository.get", id, () -> forTenant().get(id));
    }

    @Override
    public Optional<T> findById(Object id) {
        return load("repository.get_or_none", id, () -> forTenant().findById(id));
    }

    @Override
    public T getAtVersion(Object id, long version) {
        return load("repository.get", id, () -> forTenant().getAtVersion(id, version));
    }

    @Override
    public T getAsOf(Object id, Instant time) {
        return load("repository.get", id, () -> forTenant().getAsOf(id, time));
    }

    @Override
    public T findBy(Q query) {
        return load("repository.find", null, () -> forTenant().findBy(query));
    }

    @Override
    public ResultPage<T> find(Q query) {
        return load("repository.find", null, () -> forTenant().find(query));
    }

    @Override
    public List<T> raw(String query, @Nullable Object... parameters) {
        return load("repository.find", null, () -> forTenant().raw(query, parameters));
    }

    @Override
    public Stream<T> stream(Q query) {
        CallNotes.used(type.type(), null, false);
        return forTenant().stream(query);
    }

    @Override
    public boolean exists(Q query) {
        return forTenant().exists(query);
    }

    @Override
    public long count(Q query) {
        return forTenant().count(query);
    }

    @Override
    public long updateAll(Q query, Map<String, ? extends @Nullable Object> values) {
        return forTenant().updateAll(query, values);
    }

    @Override
    public long deleteAll(Q query) {
        return forTenant().deleteAll(query);
    }

    private <R> R load(String span, @Nullable Object id, Supplier<R> read) {
        CallNotes.used(type.type(), id, false);
        return monitor.detail(span, null)
                .attribute("aggregate.type", type.name())
                .around(read);
    }

    private void save(String span, T object, Consumer<T> write) {
        if (type.type().isInstance(object)) {
            TenantField.of(type.type()).ifPresent(field -> field.refuseAnotherTenants(object, tenancy.current()));
        }
        try {
            monitor.detail(span, null).attribute("aggregate.type", type.name()).around(() -> {
                write.accept(object);
                return object;
            });
        } finally {
            // Afterwards, since the write may be what gives it an id.
            CallNotes.used(type.type(), type.type().isInstance(object) ? type.idOf(object) : null, true);
        }
    }

    private DomainRepository<T> forTenant() {
        if (tenancy.required()) {
            tenancy.require("the repository of " + type.name());
        }
        return stored;
    }
}
