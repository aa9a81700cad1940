package io.protean.internal.postgres.connection;

import java.lang.reflect.Field;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.postgresql.core.QueryExecutor;
import org.postgresql.core.QueryExecutorBase;
import org.postgresql.jdbc.PgConnection;
import org.slf4j.LoggerFactory;
import org.springframework.util.ReflectionUtils;

/** The driver's own connection, under the pool's and the application's wrappers. Any thread may use this. */
record Wire(PgConnection driver) {
    /** The driver holds it while it talks to the server. Nothing public tells that without disturbing the connection. */
    private static final @Nullable Field LOCK = findLock();

    /** What a thread is blocked in. */
    enum Wait {
        NONE,
        READING,
        WRITING
    }

    /** Returns null if the wrappers hide the driver, or the connection is closed. */
    static @Nullable Wire of(Connection connection) {
        try {
            return new Wire(connection.unwrap(PgConnection.class));
        } catch (SQLException | RuntimeException hidden) {
            return null;
        }
    }

    /** A pooler such as PgBouncer makes this number up. */
    int pid() {
        return driver.getBackendPID();
    }

    String user() {
        return driver.getQueryExecutor().getUser();
    }

    /** A routing data source may have sent one of them elsewhere, as to a read replica. */
    boolean hasTargetOf(Wire other) throws SQLException {
        return target().equals(other.target());
    }

    boolean isClosed() {
        return driver.getQueryExecutor().isClosed();
    }

    /** The lock alone is also held while the driver reads a parameter from a stream, or waits for a notification. */
    Wait waitOf(Thread thread) {
        QueryExecutor executor = driver.getQueryExecutor();
        if (LOCK == null
                || !(ReflectionUtils.getField(LOCK, executor) instanceof ReentrantLock lock && lock.isLocked())) {
            return Wait.NONE;
        }
        StackTraceElement[] stack = thread.getStackTrace();
        if (Stream.of(stack).anyMatch(frame -> frame.getMethodName().equals("processNotifies"))) {
            return Wait.NONE;
        }
        List<String> types =
                Stream.of(stack).map(StackTraceElement::getClassName).toList();
        if (types.contains("org.postgresql.core.VisibleBufferedInputStream")) {
            return Wait.READING;
        }
        return types.stream().anyMatch(type -> type.endsWith("SocketOutputStream")) ? Wait.WRITING : Wait.NONE;
    }

    /** Whoever waits for it gets the error of a lost connection. */
    void abort() {
        driver.getQueryExecutor().abort();
    }

    private List<String> target() throws SQLException {
        return List.of(
                driver.getURL(),
                driver.getQueryExecutor().getDatabase(),
                String.valueOf(driver.getParameterStatus("in_hot_standby")));
    }

    private static @Nullable Field findLock() {
        Field lock = ReflectionUtils.findField(QueryExecutorBase.class, "lock");
        if (lock != null && lock.trySetAccessible()) {
            return lock;
        }
        LoggerFactory.getLogger(Wire.class)
                .warn("With this version of the PostgreSQL driver, a connection that falls silent is not noticed."
                        + " Use the version that Spring Boot manages, or set the driver's socketTimeout.");
        return null;
    }
}
