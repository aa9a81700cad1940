package io.protean;

import static java.util.Objects.requireNonNull;

import io.protean.internal.query.Criteria;
import io.protean.internal.query.Criteria.Condition;
import io.protean.internal.query.Criteria.Lookup;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An immutable query for a {@link DomainRepository}, such as {@code Q.where("email").exact(address)}.
 *
 * <p>Values are bound as parameters, never written into SQL. A stored null matches no condition.
 */
public final class Q {

    private final Criteria criteria;

    private Q(Criteria criteria) {
        this.criteria = criteria;
    }

    /** Matches everything. */
    public static Q all() {
        return new Q(Criteria.ALL);
    }

    /** Starts a condition on a field of the aggregate root or projection. */
    public static Where where(String field) {
        return new Where(requireNonNull(field, "field"));
    }

    /** Matches what both queries match. The order and the limit are this query's, or else the other's. */
    public Q and(Q other) {
        return new Q(criteria.and(other.criteria));
    }

    /** Sorts by a field, ascending, with nulls last. Without an order, none is promised. */
    public Q orderBy(String field) {
        return new Q(criteria.orderedBy(requireNonNull(field, "field")));
    }

    /** Returns at most this many objects. Without a limit, nothing is cut off. */
    public Q limit(int limit) {
        if (limit < 1) {
            throw new IllegalArgumentException("A query's limit must be at least 1, but is " + limit);
        }
        return new Q(criteria.limitedTo(limit));
    }

    /** Names fields and lookups only, since values may be personal data. */
    @Override
    public String toString() {
        return criteria.describe();
    }

    /** A field that is waiting for its condition. */
    public static final class Where {

        private final String field;

        private Where(String field) {
            this.field = field;
        }

        /** Matches this very value. Null matches nothing. */
        public Q exact(@Nullable Object value) {
            return matching(Lookup.EXACT, value);
        }

        /** Matches values that sort after this one. */
        public Q gt(Object value) {
            return matching(Lookup.GT, requireNonNull(value, "value"));
        }

        private Q matching(Lookup lookup, @Nullable Object value) {
            return new Q(Criteria.ALL.matching(List.of(new Condition(field, lookup, value))));
        }
    }
}
