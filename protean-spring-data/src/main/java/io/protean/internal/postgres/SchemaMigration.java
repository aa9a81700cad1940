package io.protean.internal.postgres;

import io.protean.internal.model.Problem;
import io.protean.internal.model.WiringException;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.springframework.jdbc.CannotGetJdbcConnectionException;

/** Brings the framework's schema up to date, or says what is missing. */
public record SchemaMigration(DataSource dataSource, Schema schema) {

    /** The version of the newest script. */
    static final int VERSION = 1;

    private static final String SCRIPTS = "io/protean/internal/postgres/schema";
    private static final int OLDEST_POSTGRESQL = 14;

    public static Problem unsupported(String database) {
        return new Problem(
                "The data source leads to " + database + ", but Protean supports PostgreSQL " + OLDEST_POSTGRESQL
                        + " or newer",
                "Point spring.datasource.url at such a server, or remove the data source to run in memory");
    }

    /** Fails unless the data source leads to a PostgreSQL that is supported. */
    public void checkServer() {
        try (Connection connection = dataSource.getConnection()) {
            DatabaseMetaData server = connection.getMetaData();
            if (!server.getDatabaseProductName().equals("PostgreSQL")
                    || server.getDatabaseMajorVersion() < OLDEST_POSTGRESQL) {
                throw new WiringException(
                        List.of(unsupported(server.getDatabaseProductName() + " " + server.getDatabaseMajorVersion())));
            }
        } catch (SQLException e) {
            throw new CannotGetJdbcConnectionException("Could not connect to the application's database", e);
        }
    }

    /** Any number of replicas may do this at once. It has its own history, apart from the application's. */
    public void migrate() {
        Flyway.configure(getClass().getClassLoader())
                .dataSource(dataSource)
                .schemas(schema.name())
                .table("protean_history")
                .locations("classpath:" + SCRIPTS)
                .failOnMissingLocations(true)
                .placeholders(Map.of("schema", schema.quoted()))
                // A session lock needs no second connection, which a small pool might not have.
                .configuration(Map.of("flyway.postgresql.transactional.lock", "false"))
                // Covers scripts that were applied by hand, and a schema that holds other tables too.
                .baselineOnMigrate(true)
                .baselineVersion(Integer.toString(installedVersion()))
                .load()
                .migrate();
    }

    public void verify() {
        int installed = installedVersion();
        if (installed < VERSION) {
            throw new WiringException(
                    "The schema " + schema.name()
                            + (installed == 0 ? " lacks Protean's tables" : " is at version " + installed)
                            + ", and protean.migrate is off",
                    "Turn it on, or apply the scripts V" + (installed + 1) + " to V" + VERSION + " from " + SCRIPTS
                            + " in the protean-spring-data jar");
        }
    }

    private int installedVersion() {
        Sql sql = Sql.autonomous(dataSource, schema);
        boolean exists = sql.of("select to_regclass('${schema}.schema_version') is not null")
                .query(Boolean.class)
                .single();
        return exists
                ? sql.of("select version from ${schema}.schema_version")
                        .query(Integer.class)
                        .single()
                : 0;
    }
}
