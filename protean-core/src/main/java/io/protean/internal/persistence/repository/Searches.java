package io.protean.internal.persistence.repository;

import io.protean.Q;
import io.protean.ResultPage;
import io.protean.exception.ConfigurationException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.TooManyObjectsException;
import io.protean.internal.model.StoredType;
import io.protean.internal.persistence.query.Conditions;
import io.protean.internal.persistence.query.Fields;
import io.protean.internal.persistence.query.QueryResolver;
import io.protean.internal.support.text.StorableText;
import io.protean.spi.Capability;
import io.protean.spi.Condition;
import io.protean.spi.Criteria;
import io.protean.spi.Lookup;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The queries of one repository: what they need of the provider, and what makes their results the same on all. */
record Searches<T>(StoredType<T> type, StateStore<T> store, QueryResolver resolver, Consumer<T> whenRead) {

    private static final int STREAM_BATCH = 500;

    T one(Q query) {
        Criteria criteria = resolve(query);
        List<T> found = read((isPartial(criteria) ? withTieBreak(criteria) : criteria)
                .withRange(criteria.offset(), Math.min(2, criteria.limit())));
        if (found.isEmpty()) {
            throw new ObjectNotFoundException("No " + type.name() + " matches " + query);
        }
        if (found.size() > 1) {
            throw new TooManyObjectsException(
                    "More than one " + type.name() + " matches " + query + ". Use find to get them all.");
        }
        return found.get(0);
    }

    ResultPage<T> page(Q query) {
        Criteria criteria = resolve(query);
        List<T> items = read(isPartial(criteria) || !criteria.order().isEmpty() ? withTieBreak(criteria) : criteria);
        return new CountedOnDemand<>(items, criteria.offset(), criteria.limit(), () -> store.count(criteria.where()));
    }

    long count(Q query) {
        return store.count(resolve(query).where());
    }

    boolean exists(Q query) {
        return store.exists(resolve(query).where());
    }

    /** Each batch starts past the last object of the one before, so nothing stays open in between. */
    Stream<T> stream(Q query) {
        Criteria given = resolve(query);
        require(Capability.ORDERING);
        List<String> idPaths =
                resolver.idLeaves().stream().map(Fields.Leaf::path).toList();
        boolean anyOrder = given.order().isEmpty()
                && !isPartial(given)
                && !store.tracksReads()
                && Conditions.comparisonsIn(given.where()).noneMatch(one -> idPaths.contains(one.key()));
        List<Criteria.Sort> order = withTieBreak(given).order();
        Stream<T> all = Batches.<T, Condition>stream(
                STREAM_BATCH,
                past -> read(new Criteria(
                        past == null ? given.where() : new Condition.All(List.of(given.where(), past)),
                        order,
                        past == null ? given.offset() : 0,
                        Math.min(STREAM_BATCH, given.limit()),
                        anyOrder)),
                last -> after(last, order));
        return given.limit() == Criteria.UNLIMITED ? all : all.limit(given.limit());
    }

    /** Returns what a bulk operation applies to. */
    Condition forBulk(Q query) {
        if (type.isAggregate()) {
            throw new ConfigurationException(
                    type.name() + " is an aggregate, and a bulk operation would pass its rules and its"
                            + " events by. Change each one with a command.");
        }
        require(Capability.BULK_OPERATIONS);
        Criteria criteria = resolve(query);
        if (isPartial(criteria) || !criteria.order().isEmpty()) {
            throw new ConfigurationException(
                    "A bulk operation applies to all matches. Remove the order, the offset and the limit.");
        }
        return criteria.where();
    }

    /** Returns whichever objects the store finds first. */
    List<T> any(int max) {
        return read(resolve(Q.all().limit(max)));
    }

    List<T> raw(String query, List<@Nullable Object> parameters) {
        require(Capability.RAW_QUERIES);
        parameters.forEach(parameter -> StorableText.check("parameter", parameter));
        List<T> found = store.raw(query, parameters);
        found.forEach(whenRead);
        return found;
    }

    private Criteria resolve(Q query) {
        require(Capability.FILTER);
        Criteria criteria = resolver.resolve(query);
        if (!criteria.order().isEmpty() || criteria.offset() > 0) {
            require(Capability.ORDERING);
        }
        return criteria;
    }

    private List<T> read(Criteria criteria) {
        List<T> found = List.copyOf(store.find(criteria));
        found.forEach(whenRead);
        return found;
    }

    private static boolean isPartial(Criteria criteria) {
        return criteria.offset() > 0 || criteria.limit() != Criteria.UNLIMITED;
    }

    private Criteria withTieBreak(Criteria criteria) {
        if (!store.capabilities().contains(Capability.ORDERING)) {
            return criteria;
        }
        List<Criteria.Sort> order = new ArrayList<>(criteria.order());
        resolver.idLeaves().stream()
                .filter(leaf ->
                        criteria.order().stream().noneMatch(sort -> sort.key().equals(leaf.path())))
                .forEach(leaf -> order.add(new Criteria.Sort(leaf.path(), false)));
        return new Criteria(criteria.where(), order, criteria.offset(), criteria.limit(), false);
    }

    private Condition after(T last, List<Criteria.Sort> order) {
        List<Condition> alternatives = new ArrayList<>();
        List<Condition> ties = new ArrayList<>();
        for (Criteria.Sort sort : order) {
            Fields.Leaf leaf = resolver.fields().leaf(sort.key());
            Object value = leaf.valueIn(last, 0);
            alternatives.add(new Condition.All(
                    Stream.concat(ties.stream(), Stream.of(beyond(leaf, value, sort.descending())))
                            .toList()));
            ties.add(new Condition.Comparison(sort.key(), value == null ? Lookup.IS_NULL : Lookup.EXACT, value, false));
        }
        return new Condition.Any(alternatives);
    }

    /** A null sorts as the largest value. */
    private Condition beyond(Fields.Leaf leaf, @Nullable Object value, boolean descending) {
        if (value == null) {
            return descending ? new Condition.Comparison(leaf.path(), Lookup.IS_NULL, null, true) : Condition.NEVER;
        }
        Condition past = value instanceof Boolean flag
                ? (flag == descending
                        ? new Condition.Comparison(leaf.path(), Lookup.EXACT, !flag, false)
                        : Condition.NEVER)
                : new Condition.Comparison(leaf.path(), descending ? Lookup.LT : Lookup.GT, value, false);
        return descending || resolver.idLeaves().contains(leaf)
                ? past
                : new Condition.Any(List.of(past, new Condition.Comparison(leaf.path(), Lookup.IS_NULL, null, false)));
    }

    private void require(Capability capability) {
        if (!store.capabilities().contains(capability)) {
            throw new ConfigurationException("The provider of " + type.name() + ", in the database '" + type.database()
                    + "', does not declare " + capability + ", only " + new TreeSet<>(store.capabilities())
                    + ". Do without it, or keep " + type.name() + " in another database.");
        }
    }
}
