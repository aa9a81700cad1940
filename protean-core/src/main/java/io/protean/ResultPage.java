package io.protean;

import java.util.Iterator;
import java.util.List;

/**
 * The result of a query. Applications use this interface and do not implement it, so it can gain methods.
 *
 * @param <T> the aggregate or projection
 */
public interface ResultPage<T> extends Iterable<T> {

    /** The matches, up to the query's limit. */
    List<T> items();

    /** The number of all matches. If the page may not hold them all, the first call runs a query to count them. */
    long total();

    @Override
    default Iterator<T> iterator() {
        return items().iterator();
    }
}
