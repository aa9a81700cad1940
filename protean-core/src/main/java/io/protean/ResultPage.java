package io.protean;

import java.util.Iterator;
import java.util.List;

/**
 * The result of a query. Applications use this interface and do not implement it, so it can gain methods.
 *
 * @param <T> the kind of its items
 */
public interface ResultPage<T> extends Iterable<T> {
    /** The matches from the query's offset on, up to its limit. */
    List<T> items();

    /** The number of all matches. If the page does not show it, the first call runs a query to count them. */
    long total();

    /** How many matches come before this page. */
    long offset();

    /** The most items that a page holds; {@link Integer#MAX_VALUE} if the query has no limit. */
    int limit();

    /** This page's number, from 0. */
    default long page() {
        return offset() / limit();
    }

    /** 0 if nothing matches. It needs the {@link #total}. */
    default long totalPages() {
        return (total() + limit() - 1) / limit();
    }

    /** It needs the {@link #total}. */
    default boolean hasNext() {
        return offset() + items().size() < total();
    }

    default boolean hasPrevious() {
        return offset() > 0;
    }

    @Override
    default Iterator<T> iterator() {
        return items().iterator();
    }
}
