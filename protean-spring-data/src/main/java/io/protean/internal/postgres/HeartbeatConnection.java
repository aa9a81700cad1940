package io.protean.internal.postgres;

import com.zaxxer.hikari.HikariDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Optional;
import javax.sql.DataSource;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.util.ClassUtils;

/**
 * One connection beside the application's pool. Busy handlers may drain that pool, and a heartbeat that waited for it
 * would make a live replica look frozen. Only HikariCP's settings can be copied; any other pool is shared.
 */
final class HeartbeatConnection implements AutoCloseable {

    private static final boolean HIKARI_PRESENT =
            ClassUtils.isPresent("com.zaxxer.hikari.HikariDataSource", HeartbeatConnection.class.getClassLoader());

    private final DataSource dataSource;
    private final Runnable close;

    HeartbeatConnection(DataSource shared) {
        Optional<HikariCopy> own = HIKARI_PRESENT ? HikariCopy.of(shared) : Optional.empty();
        this.dataSource = own.isPresent() ? own.get().pool() : shared;
        this.close = () -> own.ifPresent(HikariCopy::close);
    }

    DataSource dataSource() {
        return dataSource;
    }

    @Override
    public void close() {
        close.run();
    }

    private static final class HikariCopy {

        private static final int TIMEOUT_SECONDS = 3;

        private final HikariDataSource pool = new HikariDataSource();

        private HikariCopy(HikariDataSource original) {
            original.copyStateTo(pool);
            pool.setPoolName("protean-heartbeat");
            pool.setMaximumPoolSize(1);
            pool.setMinimumIdle(1);
            pool.setInitializationFailTimeout(-1);
            pool.setConnectionTimeout(TIMEOUT_SECONDS * 1000L);
            pool.setValidationTimeout(1000);
            pool.setMetricRegistry(null);
            pool.setRegisterMbeans(false);
        }

        static Optional<HikariCopy> of(DataSource shared) {
            try {
                return shared.isWrapperFor(HikariDataSource.class)
                        ? Optional.of(new HikariCopy(shared.unwrap(HikariDataSource.class)))
                        : Optional.empty();
            } catch (SQLException e) {
                throw new IllegalStateException("Could not inspect the data source", e);
            }
        }

        /** A server that has vanished without closing the socket must not hold up the heartbeat for minutes. */
        DataSource pool() {
            return new DelegatingDataSource(pool) {
                @Override
                public Connection getConnection() throws SQLException {
                    Connection connection = super.getConnection();
                    connection.setNetworkTimeout(Runnable::run, TIMEOUT_SECONDS * 1000);
                    return connection;
                }
            };
        }

        void close() {
            pool.close();
        }
    }
}
