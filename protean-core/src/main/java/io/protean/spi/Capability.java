package io.protean.spi;

/** What a {@link DatabaseProvider} can do. Using what it has not declared is an error that names the capability. */
public enum Capability {
    /** Rows can be inserted, read by id, updated and deleted. Every provider needs this. */
    CRUD,
    /** {@link Dao#filter} and {@link Dao#count} honour every {@link Lookup}, and a limit. */
    FILTER,
    /** {@link Dao#filter} also honours an order and an offset. */
    ORDERING,
    /** {@link Dao#updateAll} and {@link Dao#deleteAll} work. */
    BULK_OPERATIONS,
    /** A {@link Session} sees its own writes, and others see all of them at its commit or none. */
    TRANSACTIONS,
    /** An update or a delete takes effect only on the expected version. */
    OPTIMISTIC_LOCKING,
    /** {@link Dao#raw} works. */
    RAW_QUERIES,
    /** {@link DatabaseProvider#create} and {@link DatabaseProvider#drop} work. */
    SCHEMA_MANAGEMENT
}
