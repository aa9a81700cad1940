package io.protean.internal.jpa;

import static java.util.Objects.requireNonNull;

import io.protean.internal.model.StoredType;
import io.protean.internal.query.Criteria;
import io.protean.internal.repository.Store;
import jakarta.persistence.LockModeType;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.hibernate.Hibernate;
import org.hibernate.engine.spi.SessionImplementor;
import org.hibernate.query.SelectionQuery;

/** One type's rows, through Hibernate. */
record JpaStore<T>(StoredType<T> type, JpaProvider provider) implements Store<T> {

    @Override
    public Optional<T> find(Object id) {
        List<T> found;
        if (locksReads() && type.hasChildren()) {
            // A lookup by id would join eager children, and read them from before the wait for the lock.
            Criteria.Condition byId = new Criteria.Condition(type.idField().getName(), Criteria.Lookup.EXACT, id);
            found = find(Criteria.ALL.matching(List.of(byId)));
        } else {
            found = load(session -> Stream.ofNullable(
                            locksReads()
                                    ? session.find(type.type(), id, LockModeType.PESSIMISTIC_WRITE)
                                    : session.find(type.type(), id))
                    .toList());
        }
        return found.stream().findFirst();
    }

    @Override
    public List<T> find(Criteria criteria) {
        return load(session -> {
            String order = criteria.order().stream()
                    .map(field -> "e." + field + " asc nulls last")
                    .collect(Collectors.joining(", "));
            SelectionQuery<T> query =
                    query(session, "e", criteria, order.isEmpty() ? "" : " order by " + order, type.type());
            return (locksReads() ? query.setLockMode(LockModeType.PESSIMISTIC_WRITE) : query).getResultList();
        });
    }

    @Override
    public long count(Criteria criteria) {
        return provider.read(
                false,
                session -> criteria.limit() == Criteria.UNLIMITED
                        ? query(session, "count(*)", criteria, "", Long.class).getSingleResult()
                        : Long.valueOf(query(session, "1", criteria, "", Integer.class)
                                .getResultList()
                                .size()));
    }

    @Override
    public boolean tracksReads() {
        return provider.isWriting();
    }

    @Override
    public boolean holds(T object) {
        return provider.session().contains(object);
    }

    @Override
    public void insert(T object) {
        provider.session().persist(object);
    }

    @Override
    public T merge(T detached) {
        if (type.hasChildren()) {
            find(requireNonNull(type.idOf(detached)))
                    .ifPresent(stored -> ForeignChildren.refuse(provider.session(), detached, stored));
        }
        return load(session -> List.of(session.merge(detached))).get(0);
    }

    @Override
    public void delete(T held) {
        provider.session().remove(held);
    }

    /** A projection has no version, so only a lock keeps two writers from overwriting each other. */
    private boolean locksReads() {
        return !type.isAggregate() && provider.isWriting();
    }

    private List<T> load(Function<SessionImplementor, List<T>> query) {
        return provider.read(type.hasChildren(), session -> {
            Set<Object> readWithoutLock = locksReads() ? ProjectionLocks.unlocked(session, type.type()) : Set.of();
            List<T> found = Children.load(
                    session,
                    type,
                    () -> query.apply(session).stream()
                            .map(object -> type.type().cast(Hibernate.unproxy(object)))
                            .toList());
            found.stream()
                    .filter(readWithoutLock::contains)
                    .forEach(object -> ProjectionLocks.lockIfUnchanged(session, object));
            return found;
        });
    }

    /** Field names have been checked against the class, and values are bound, so no user's text reaches the query. */
    private <R> SelectionQuery<R> query(
            SessionImplementor session, String selection, Criteria criteria, String orderBy, Class<R> result) {
        List<Criteria.Condition> conditions = criteria.conditions();
        StringJoiner where = new StringJoiner(" and ", " where ", "").setEmptyValue("");
        for (int i = 0; i < conditions.size(); i++) {
            String operator = switch (conditions.get(i).lookup()) {
                case EXACT -> " = ?";
                case GT -> " > ?";
            };
            where.add("e." + conditions.get(i).field() + operator + (i + 1));
        }
        SelectionQuery<R> query = session.createSelectionQuery(
                "select " + selection + " from " + type.type().getName() + " e" + where + orderBy, result);
        for (int i = 0; i < conditions.size(); i++) {
            query.setParameter(i + 1, conditions.get(i).value());
        }
        return criteria.limit() == Criteria.UNLIMITED ? query : query.setMaxResults(criteria.limit());
    }
}
