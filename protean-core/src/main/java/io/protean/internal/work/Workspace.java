package io.protean.internal.work;

import io.protean.AggregateRoot;

/** The objects that a provider holds for one transaction. */
public interface Workspace extends Changes {
    /** Whether the aggregate has been deleted, though perhaps not yet in the database. */
    boolean isRemoved(AggregateRoot root);

    /** Returns the object that a proxy stands for, or else the value itself. */
    Object unwrap(Object value);
}
