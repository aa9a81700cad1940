package io.protean.internal.repository;

import io.protean.internal.query.Criteria;
import java.util.List;
import java.util.Optional;

/**
 * A provider's access to the objects of one type. Reads work with or without a transaction; writes are called in one.
 *
 * @param <T> the aggregate or projection
 */
public interface Store<T> {

    Optional<T> find(Object id);

    List<T> find(Criteria criteria);

    /** Counts the matches, and stops at the criteria's limit. */
    long count(Criteria criteria);

    /** Whether what is read now stays with a transaction that will write its changes. */
    boolean tracksReads();

    /** Whether the transaction already holds this very instance, and so writes its changes anyway. */
    boolean holds(T object);

    void insert(T object);

    /** Gives the state of an object that was read elsewhere to the transaction's own instance, and returns that. */
    T merge(T detached);

    /** Deletes an instance that the transaction holds. */
    void delete(T held);
}
