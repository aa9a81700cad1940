package io.protean.internal.postgres.connection;

import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.util.ClassUtils;

/** What can be asked of the pool behind a data source, beyond connections. Only HikariCP is known. */
interface Pool {
    Pool UNKNOWN = new Pool() {};

    /** The answer holds for now only, since a routing data source may change its pool. */
    static Pool behind(DataSource dataSource) {
        return ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", Pool.class.getClassLoader())
                ? HikariPool.behind(dataSource)
                : UNKNOWN;
    }

    /** A pool of one connection that connects exactly as this one does, if there can be such a thing. */
    default Optional<Sibling> sibling() {
        return Optional.empty();
    }

    /** Whether the data source is the pool itself, so that no code of the application tells its connections apart. */
    default boolean isBare() {
        return false;
    }

    /** Returns whether its maximum size could be changed. */
    default boolean growBy(int connections) {
        return false;
    }

    default boolean hasIdleConnections() {
        return false;
    }

    /** Replaces the idle connections at once, and the others when they come back. */
    default void renewConnections() {}

    interface Sibling extends DataSource, AutoCloseable {
        @Override
        void close();
    }
}
