package io.protean.internal.postgres.schema;

import static java.util.stream.Collectors.joining;

import io.protean.internal.model.Problem;
import io.protean.internal.model.WiringException;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.connection.Sql;
import io.protean.internal.support.reflect.Causes;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.jdbc.CannotGetJdbcConnectionException;
import org.springframework.jdbc.core.JdbcTemplate;

/** Brings the framework's schema up to date, or says what is missing. */
public record SchemaMigration(DataSource dataSource, Schema schema) {

    /** The version of the newest script. It stands for the repeatable scripts too, so a change to them raises it. */
    public static final int VERSION = 5;

    private static final int OLDEST_POSTGRESQL = 14;
    private static final String INSUFFICIENT_PRIVILEGE = "42501";
    private static final String DEADLOCK = "40P01";
    private static final String LOCK_NOT_AVAILABLE = "55P03";
    private static final int ATTEMPTS = 5;

    private static final String MISSING_GRANTS = """
        select distinct format('grant %s schema %I to %I', missing.what, n.nspname, current_user)
        from pg_namespace n left join pg_class c on c.relnamespace = n.oid,
             unnest(array['select', 'insert', 'update', 'delete']) privilege,
             lateral (values
                 ('usage on', not has_schema_privilege(n.oid, 'usage')),
                 ('usage on all sequences in', case when c.relkind = 'S' then not has_sequence_privilege(c.oid, 'usage') end),
                 ('select, insert, update, delete on all tables in',
                  case when c.relkind in ('r', 'v') then not has_table_privilege(c.oid, privilege) end)) missing (what, needed)
        where n.nspname = ? and missing.needed
        """;

    public static Problem unsupported(String database) {
        return new Problem(
                "The data source leads to " + database + ", but Protean supports PostgreSQL " + OLDEST_POSTGRESQL
                        + " or newer",
                "Point spring.datasource.url at such a server, or remove the data source to run in memory");
    }

    /** Fails unless the data source leads to a PostgreSQL that is supported, at an isolation that is. */
    public void checkServer() {
        try (Connection connection = dataSource.getConnection()) {
            DatabaseMetaData server = connection.getMetaData();
            if (!server.getDatabaseProductName().equals("PostgreSQL")
                    || server.getDatabaseMajorVersion() < OLDEST_POSTGRESQL) {
                throw new WiringException(
                        List.of(unsupported(server.getDatabaseProductName() + " " + server.getDatabaseMajorVersion())));
            }
            // The engine's statements wait for locks, and must then see what was committed meanwhile.
            if (connection.getTransactionIsolation() > Connection.TRANSACTION_READ_COMMITTED) {
                throw new WiringException(
                        "The data source's default isolation is stricter than read committed, which delivery relies on",
                        "Set spring.datasource.hikari.transaction-isolation=TRANSACTION_READ_COMMITTED, and ask for more"
                                + " where you need it with @Transactional(isolation = ...)");
            }
        } catch (SQLException e) {
            throw new CannotGetJdbcConnectionException("Could not connect to the application's database", e);
        }
    }

    /**
     * Any number of replicas may do this at once. It has its own history, apart from the application's.
     *
     * <p>It is one transaction, because Flyway takes a session lock and changes the search path, and a pooler such as
     * PgBouncer would otherwise leave both behind on connections that others get next.
     */
    public void migrate() {
        for (int attempt = 1; ; attempt++) {
            try {
                migrateInOneTransaction();
                return;
            } catch (RuntimeException failure) {
                if (hasState(failure, INSUFFICIENT_PRIVILEGE)) {
                    throw lackOfRights(failure);
                }
                // Running replicas lock the same tables, in another order.
                if (attempt == ATTEMPTS || !(hasState(failure, DEADLOCK) || hasState(failure, LOCK_NOT_AVAILABLE))) {
                    throw failure;
                }
            }
        }
    }

    private WiringException lackOfRights(RuntimeException failure) {
        return new WiringException(
                "The application's database role may not create or change Protean's tables in the schema "
                        + schema.name() + " ("
                        + String.valueOf(NestedExceptionUtils.getMostSpecificCause(failure)
                                        .getMessage())
                                .lines()
                                .findFirst()
                                .orElse("")
                        + "). They are migrated as spring.datasource.username, and not as spring.flyway.user",
                "Set protean.migrate=false, and have the owner apply what this prints: java -jar app.jar protean db sql"
                        + " (with --from for an upgrade). Or let this role create and own that schema");
    }

    private static boolean hasState(Throwable failure, String state) {
        return Causes.of(failure)
                .anyMatch(cause -> cause instanceof SQLException sql && state.equals(sql.getSQLState()));
    }

    private void migrateInOneTransaction() {
        OneTransaction.run(dataSource, "Migrating the schema " + schema.name(), transaction -> {
            JdbcTemplate jdbc = new JdbcTemplate(transaction);
            // What follows must see the work of the replica that it waited for.
            jdbc.execute("set transaction isolation level read committed");
            // Flyway gives its own lock back before the commit.
            jdbc.queryForList("select pg_advisory_xact_lock(hashtext(?))", "protean migration " + schema.name());
            int installed = new SchemaMigration(transaction, schema).installedVersion();
            // An older replica that restarts must not put its functions back over newer ones.
            if (installed < VERSION) {
                SchemaScripts scripts = SchemaScripts.between(installed + 1, VERSION);
                runFlyway(transaction, scripts, installed);
                scripts.repeatable().forEach(script -> jdbc.execute(script.sqlFor(schema)));
            }
        });
    }

    private void runFlyway(DataSource transaction, SchemaScripts scripts, int installed) {
        Flyway.configure(getClass().getClassLoader())
                .dataSource(transaction)
                .schemas(schema.name())
                .table("protean_history")
                .resourceProvider(scripts)
                // Or it would look for the application's in db/migration.
                .javaMigrationClassProvider(List::of)
                .placeholders(Map.of("schema", schema.quoted()))
                // Its other kind of lock needs a second connection.
                .configuration(Map.of("flyway.postgresql.transactional.lock", "false"))
                // The history lacks what was applied by hand, so the installed version decides which scripts it gets.
                .ignoreMigrationPatterns("*:missing")
                // Covers a schema that was made by hand, and one that holds other tables too.
                .baselineOnMigrate(true)
                .baselineVersion(Integer.toString(installed))
                .load()
                .migrate();
    }

    /** Returns the scripts from a version on, and then the repeatable ones, as one transaction. */
    public static String script(Schema schema, int from) {
        SchemaScripts scripts = SchemaScripts.between(from, VERSION);
        return Stream.concat(scripts.versioned().stream(), scripts.repeatable().stream())
                .map(script -> script.sqlFor(schema))
                .collect(joining(
                        "\n", "begin;\n\ncreate schema if not exists " + schema.quoted() + ";\n\n", "\ncommit;\n"));
    }

    public boolean isUpToDate() {
        return installedVersion() >= VERSION;
    }

    /** For a schema that somebody else looks after: it must be up to date, and this role must be able to use it. */
    public void verify() {
        checkPrivileges();
        int installed = installedVersion();
        if (installed < VERSION) {
            throw new WiringException(
                    "The schema " + schema.name()
                            + (installed == 0 ? " lacks Protean's tables" : " is at version " + installed)
                            + ", and protean.migrate is off",
                    "Turn it on, or apply what this prints: java -jar app.jar protean db sql --from="
                            + (installed + 1));
        }
    }

    private void checkPrivileges() {
        List<String> grants = Sql.autonomous(dataSource, schema)
                .of(MISSING_GRANTS, schema.name())
                .query((row, number) -> row.getString(1))
                .list();
        if (!grants.isEmpty()) {
            throw new WiringException(
                    "The database role lacks privileges in the schema " + schema.name(),
                    "As its owner, run: " + String.join("; ", grants));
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
