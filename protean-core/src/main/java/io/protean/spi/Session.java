package io.protean.spi;

/**
 * A provider's share of one unit of work, or of one read outside any. It belongs to one thread. For a store with no
 * transactions it is a lambda: {@code table -> new MyDao(table)}.
 */
@FunctionalInterface
public interface Session extends AutoCloseable {
    /** Returns a table as this session sees it. */
    Dao dao(Table table);

    /**
     * Makes the writes last. It is not called for a read.
     *
     * @throws io.protean.exception.ExpectedVersionException if a conflict shows only now
     */
    default void commit() {}

    /** Is always called last. It rolls back what has not been committed, and releases the connection. */
    @Override
    default void close() {}
}
