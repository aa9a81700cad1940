package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.schema.SchemaMigration;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.io.ClassPathResource;
import org.springframework.core.io.Resource;
import org.springframework.core.io.support.PathMatchingResourcePatternResolver;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Functions, views and triggers stand in repeatable scripts, which are applied whenever the schema's version rises. */
@Servers.Needed
class RepeatableScriptsTest {

    /** The line of a released version is never changed. */
    private static final Map<Integer, String> DIGEST_BY_VERSION =
            Map.of(2, "11a95956e39b4330", 3, "1fe2db2ec6cfa6e2", 4, "66b0096277017a62", 5, "9d4028ecacbc8777");

    private static final String FOLDER = "io/protean/internal/postgres/schema";
    private static final Schema SCHEMA = new Schema("protean_system");
    private static final Pattern DEFINITION = Pattern.compile(
            "(?im)^\\s*create (?:or replace )?(function|procedure|view|trigger) (?:\\$\\{schema}\\.)?(\\w+)");

    /** Each with the transaction that last defined it. */
    private static final String OBJECTS = """
            (select case prokind when 'p' then 'procedure ' else 'function ' end || proname, xmin::text from pg_proc where pronamespace = 'protean_system'::regnamespace
             union all select 'view ' || relname, r.xmin::text from pg_class c join pg_rewrite r on r.ev_class = c.oid
                       where relnamespace = 'protean_system'::regnamespace
             union all select 'trigger ' || tgname, xmin::text from pg_trigger where not tgisinternal) o (name, written)
            """;

    private final Map<String, String> servers = Servers.fresh();
    private final JdbcClient sql = Servers.sql(servers);
    private final JdbcTemplate owner = new JdbcTemplate(Servers.dataSource(servers));
    private final SchemaMigration migration = new SchemaMigration(Servers.dataSource(servers), SCHEMA);

    @Test
    void everyFunctionViewAndTriggerIsDefinedInExactlyOneOfThem() throws IOException {
        StoredData.migrate(servers, SchemaMigration.VERSION);
        List<String> fromVersionedScripts = column("select written from " + OBJECTS);

        owner.execute(repeatableScripts().replace("${schema}", SCHEMA.name()));

        // None is left over, and there are no more definitions than objects, which tells overloads apart too.
        assertThat(sql.sql("select name from " + OBJECTS + " where written in (:old)")
                        .param("old", fromVersionedScripts)
                        .query(String.class)
                        .list())
                .isEmpty();
        assertThat(DEFINITION
                        .matcher(repeatableScripts())
                        .results()
                        .map(found -> found.group(1) + " " + found.group(2)))
                .containsExactlyInAnyOrderElementsOf(column("select name from " + OBJECTS))
                .contains("function fence", "view stream_states", "procedure expand_log");
    }

    @Test
    void aChangeToThemNeedsANewVersion() throws IOException, NoSuchAlgorithmException {
        byte[] digest = MessageDigest.getInstance("SHA-256")
                .digest(repeatableScripts().replace("\r\n", "\n").getBytes(UTF_8));

        assertThat(DIGEST_BY_VERSION)
                .as("A schema at this version will not get the change. If the version is released, add a versioned"
                        + " script and raise SchemaMigration.VERSION. Then record the digest")
                .containsEntry(SchemaMigration.VERSION, HexFormat.of().formatHex(digest, 0, 8));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aSchemaOfThisVersionOrALaterOneKeepsItsFunctions(int ahead) {
        migration.migrate();
        owner.execute("update protean_system.schema_version set version = version + " + ahead);
        List<String> before = column("select name || written from " + OBJECTS);

        migration.migrate();
        migration.verify();

        assertThat(column("select name || written from " + OBJECTS)).containsExactlyInAnyOrderElementsOf(before);
    }

    /** It has only the first script, and its Flyway refuses a history with a repeatable script that it lacks. */
    @Test
    void theFirstReleaseAcceptsTheHistory(@TempDir Path itsScripts) throws IOException {
        String first = "V1__messages_and_subscriptions.sql";
        Files.write(itsScripts.resolve(first), new ClassPathResource(FOLDER + "/" + first).getContentAsByteArray());
        migration.migrate();

        Flyway firstRelease = Flyway.configure()
                .dataSource(Servers.dataSource(servers))
                .schemas(SCHEMA.name())
                .table("protean_history")
                .locations("filesystem:" + itsScripts)
                .placeholders(Map.of("schema", SCHEMA.name()))
                .load();

        assertThat(firstRelease.validateWithResult().getAllErrorMessages()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void afterTheOwnerHasAppliedThePrintedSqlMigratingNeedsNoRightToCreate(boolean upgrade) throws IOException {
        if (upgrade) {
            StoredData.migrate(servers, 1);
        }
        owner.execute(SchemaMigration.script(SCHEMA, upgrade ? 2 : 1));
        String role = "reader_" + upgrade;
        owner.execute("""
                create role %1$s login password 'reader';
                grant usage on schema protean_system to %1$s;
                grant select on protean_system.schema_version to %1$s
                """.formatted(role));
        Map<String, String> asReader = new HashMap<>(servers);
        asReader.putAll(Map.of("spring.datasource.username", role, "spring.datasource.password", "reader"));

        new SchemaMigration(Servers.dataSource(asReader), SCHEMA).migrate();

        assertThat(column("select name from " + OBJECTS))
                .hasSize((int) DEFINITION.matcher(repeatableScripts()).results().count());
    }

    @Test
    void anUpgradeKeepsTimelinesAndLeasesAndDoesNotWaitForAHandler() throws SQLException {
        StoredData.migrate(servers, 1);
        owner.execute("""
                select protean_system.register_subscription('slow', true, '{a}', true, 1, 'deployment', '{}');
                select protean_system.open_stream('default', 'a', 'a', null);
                insert into protean_system.replicas values ('old', '{deployment}', true, 'infinity');
                select protean_system.acquire_lease(1, 'old')
                """);
        List<String> timelines = column("select timeline from protean_system.stream_states");

        try (Connection connection = Servers.dataSource(servers).getConnection()) {
            connection.setAutoCommit(false);
            JdbcClient handler = JdbcClient.create(new SingleConnectionDataSource(connection, true));
            String claim = "select protean_system.claim(1, 1, 1, array[?::bigint], '{id}', '{0}', '{1}')";
            assertThat(handler.sql(claim).param(1).query(String.class).single()).isEqualTo("FRESH");

            assertThat(Threads.start(() -> {
                        migration.migrate();
                        return migration.isUpToDate();
                    }))
                    .succeedsWithin(Duration.ofSeconds(40))
                    .isEqualTo(true);

            assertThat(handler.sql(claim).param(2).query(String.class).single()).isEqualTo("FRESH");
        }
        assertThat(column("select timeline from protean_system.stream_states")).isEqualTo(timelines);
        assertThat(column("select live_owner from protean_system.lease_states")).containsExactly("old");
    }

    /** The printed SQL is used, since nothing tries that again after a deadlock. */
    @ParameterizedTest
    @CsvSource({"subscriptions, lease_states", "replay_states, deployment_states"})
    void anUpgradeDoesNotDeadlockWithAReplicaThatLocksInAnotherOrder(String first, String second) throws SQLException {
        StoredData.migrate(servers, 1);
        try (Connection connection = Servers.dataSource(servers).getConnection()) {
            connection.setAutoCommit(false);
            JdbcTemplate replica = new JdbcTemplate(new SingleConnectionDataSource(connection, true));
            replica.execute("select from protean_system." + first);
            CompletableFuture<Boolean> upgrade = Threads.start(() -> {
                owner.execute(SchemaMigration.script(SCHEMA, 2));
                return migration.isUpToDate();
            });
            String waiting = "select relation::regclass::text from pg_locks where not granted";
            App.eventually().until(() -> column(waiting).contains("protean_system." + first));

            replica.execute("select from protean_system." + second);
            connection.commit();

            assertThat(upgrade.join()).isTrue();
        }
    }

    private List<String> column(String query) {
        return owner.queryForList(query, String.class);
    }

    private static String repeatableScripts() throws IOException {
        Map<String, String> byName = new TreeMap<>();
        for (Resource file :
                new PathMatchingResourcePatternResolver().getResources("classpath*:" + FOLDER + "/R__*.sql")) {
            byName.put(file.getFilename(), file.getContentAsString(UTF_8));
        }
        return String.join("", byName.values());
    }
}
