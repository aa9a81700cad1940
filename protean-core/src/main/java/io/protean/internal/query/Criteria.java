package io.protean.internal.query;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The content of a {@code Q}.
 *
 * @param conditions all of which must hold
 * @param order the fields to sort by, ascending
 * @param limit the most objects to return
 */
public record Criteria(List<Condition> conditions, List<String> order, int limit) {

    public static final int UNLIMITED = Integer.MAX_VALUE;
    public static final Criteria ALL = new Criteria(List.of(), List.of(), UNLIMITED);

    public enum Lookup {
        EXACT,
        GT
    }

    public record Condition(
            String field, Lookup lookup, @Nullable Object value) {}

    public Criteria matching(List<Condition> conditions) {
        return new Criteria(conditions, order, limit);
    }

    public Criteria and(Criteria other) {
        return new Criteria(
                Stream.concat(conditions.stream(), other.conditions.stream()).toList(),
                order.isEmpty() ? other.order : order,
                limit == UNLIMITED ? other.limit : limit);
    }

    public Criteria orderedBy(String field) {
        return new Criteria(
                conditions, Stream.concat(order.stream(), Stream.of(field)).toList(), limit);
    }

    public Criteria limitedTo(int limit) {
        return new Criteria(conditions, order, limit);
    }

    public String describe() {
        if (conditions.isEmpty()) {
            return "all";
        }
        return conditions.stream()
                .map(condition ->
                        condition.field() + " " + condition.lookup().name().toLowerCase(Locale.ROOT) + " ?")
                .collect(Collectors.joining(" and "));
    }
}
