package io.protean.internal.persistence.unitofwork;

import io.protean.AggregateRoot;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The objects that a provider holds for one transaction. */
public interface Workspace extends Changes {
    /** Whether the aggregate has been deleted, though perhaps not yet in the database. */
    boolean isRemoved(AggregateRoot root);

    /** Returns the object that a proxy stands for, or else the value itself. */
    Object unwrap(Object value);

    /** Whether an instance may differ from what was written: it has been detached, or a child was written without it. */
    default boolean isOutOfDate(AggregateRoot root) {
        return false;
    }

    /** Returns what is stored now for each of these instances, in their order, or null where nothing is. */
    default List<@Nullable AggregateRoot> reread(List<AggregateRoot> outOfDate) {
        return new ArrayList<>(outOfDate);
    }

    /** Whether writing this aggregate or projection runs code that may change it, such as JPA's {@code @PrePersist}. */
    default boolean hasCallbacks(Object object) {
        return false;
    }

    /** After a write has failed, runs the callbacks of those new parts of the object that it did not get to. */
    default void runPendingCallbacks(Object object) {}

    /** After a flush, reports each aggregate that has had a child written without it. */
    default void detectChangesToChildren() {}

    /**
     * Has an action commit the transaction in the provider's place, after all of the provider's own writes and checks.
     *
     * @return false if the action will not be run, and the provider commits as usual
     */
    default boolean commitBy(Runnable action) {
        return false;
    }
}
