package io.protean.spi;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A query. Text sorts by code point, and nulls come last ascending and first descending.
 *
 * @param limit {@link #UNLIMITED} unless the caller has set one
 * @param idsInAnyOrder whether the id may be compared and sorted by the store's own collation, so that its index can serve
 */
public record Criteria(Condition where, List<Sort> order, long offset, int limit, boolean idsInAnyOrder) {
    public static final int UNLIMITED = Integer.MAX_VALUE;

    /** One key of the order. An earlier one decides first. */
    public record Sort(String key, boolean descending) {}

    /** Matches in no order, and with no limit. */
    public static Criteria of(Condition where) {
        return new Criteria(where, List.of(), 0, UNLIMITED, false);
    }

    /** Returns a copy with another offset and limit. */
    public Criteria withRange(long offset, int limit) {
        return new Criteria(where, order, offset, limit, idsInAnyOrder);
    }

    /** Filters, sorts and cuts rows, for a store that cannot. Sorting holds about twice the offset and the limit in memory. */
    public Stream<Row> applyTo(Stream<Row> rows) {
        return applyTo(rows, (row, key) -> row.values().get(key));
    }

    /** As {@link #applyTo(Stream)}, for anything that has values under keys. */
    public <T> Stream<T> applyTo(Stream<T> items, BiFunction<T, String, @Nullable Object> valueOf) {
        Stream<T> matches = items.filter(item -> where.test(key -> valueOf.apply(item, key)));
        Stream<T> rest = (order.isEmpty() ? matches : firstOf(matches, valueOf)).skip(offset);
        return limit == UNLIMITED ? rest : rest.limit(limit);
    }

    private <T> Stream<T> firstOf(Stream<T> matches, BiFunction<T, String, @Nullable Object> valueOf) {
        Comparator<T> comparator = order.stream()
                .map(sort -> {
                    Comparator<T> ascending = Comparator.comparing(
                            item -> valueOf.apply(item, sort.key()), Comparator.nullsLast(RowValues::compare));
                    return sort.descending() ? ascending.reversed() : ascending;
                })
                .reduce(Comparator::thenComparing)
                .orElseThrow();
        List<T> kept = new ArrayList<>();
        matches.forEach(match -> {
            kept.add(match);
            if (kept.size() / 2 - offset > limit) {
                kept.sort(comparator);
                kept.subList((int) (offset + limit), kept.size()).clear();
            }
        });
        return kept.stream().sorted(comparator);
    }
}
