package io.protean.internal.work;

import io.protean.AggregateRoot;

/** The objects that a provider holds for one transaction. */
public interface Workspace {

    /** Reports to the unit of work each aggregate that differs from what was last written. */
    void detectChanges();

    /** Writes those differences, and reports each aggregate that it has written. */
    void flush();

    /** Lets go of all objects, so that later reads see the database again. */
    void clear();

    /** Whether the aggregate has been deleted, though perhaps not yet in the database. */
    boolean isRemoved(AggregateRoot root);

    /** Returns the object that a proxy stands for, or else the value itself. */
    Object unwrap(Object value);
}
