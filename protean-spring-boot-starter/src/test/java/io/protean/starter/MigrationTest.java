package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.bare.BareApplication;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.schema.SchemaMigration;
import io.protean.internal.runtime.DomainRuntime;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.flywaydb.core.Flyway;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.io.ClassPathResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

@Servers.Needed
@Tag("slow")
class MigrationTest {

    private static final List<Class<?>> BARE = List.of(BareApplication.class);
    private static final String NO_SCRIPTS = "spring.flyway.locations=classpath:db/migration";

    private final Map<String, String> servers = Servers.fresh();
    private final JdbcClient sql = Servers.sql(servers);

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void twoInstancesStartTogetherAndEachSetOfScriptsKeepsItsOwnHistory(boolean populated) {
        if (populated) {
            Flyway.configure()
                    .dataSource(Servers.dataSource(servers))
                    .locations("classpath:ledger/migration")
                    .target("1")
                    .load()
                    .migrate();
            sql.sql("insert into account values ('old', 0, 0, null)").update();
        }

        CompletableFuture<App> starting = Threads.start(() -> App.start(servers));
        try (App one = App.start(servers);
                App other = starting.join()) {
            String account = populated ? "old" : one.accounts().openNew();
            other.accounts().deposit(account, 1);
            one.awaitHandledOnce(account, 1);
        }

        assertThat(sql.sql("select script from flyway_schema_history order by 1")
                        .query(String.class)
                        .list())
                .containsExactly("V1__aggregates.sql", "V2__projections.sql");
        assertThat(sql.sql("select script from protean_system.protean_history where type = 'SQL'")
                        .query(String.class)
                        .list())
                .containsExactly(
                        "V1__messages_and_subscriptions.sql",
                        "V2__restores_and_domains.sql",
                        "V3__compact_log.sql",
                        "V4__controls_and_tenants.sql",
                        "V5__retention_and_erasure.sql");
    }

    /** A pooler in transaction mode gives each transaction another session, and Flyway keeps a lock and a search path in one. */
    @Test
    void theFrameworksMigrationIsOneTransaction() {
        App.start(servers).close();

        assertThat(sql.sql("""
                        select xmin::text from pg_namespace where nspname = 'protean_system'
                        union select xmin::text from protean_system.schema_version
                        union select xmin::text from protean_system.protean_history
                        union select xmin::text from pg_proc where pronamespace = 'protean_system'::regnamespace
                        """).query(String.class).list()).hasSize(1);
    }

    @Test
    void anApplicationWithTablesAndNoScriptsStartsAndNeedsNoRedis() {
        sql.sql("create table bare_application$note (id uuid primary key, version bigint not null)")
                .update();

        try (App app = App.start(
                BARE,
                servers,
                NO_SCRIPTS,
                "protean.schema=user",
                "spring.jackson.property-naming-strategy=SNAKE_CASE",
                "spring.datasource.hikari.auto-commit=false",
                "spring.flyway.postgresql.transactional-lock=false",
                "spring.datasource.hikari.maximum-pool-size=1")) {
            BareApplication.Note note = new BareApplication.Note();
            note.write(new BareApplication.Shade());
            app.repository(BareApplication.Note.class).add(note);

            assertThat(sql.sql("select body from \"user\".messages")
                            .query(String.class)
                            .single())
                    .startsWith("{\"data\":{\"inkShade\":\"indigo\"}");
            App.eventually().until(() -> app.count("\"user\".stream_entries") == 1);
            assertThat(app.sql().sql("show search_path").query(String.class).single())
                    .isEqualTo("\"$user\", public");
            assertThat(app.bean(DomainRuntime.class).serverChecks(true)).containsOnlyKeys("database", "log");
        }
        assertThat(sql.sql("select tablename from pg_tables where schemaname = 'public'")
                        .query(String.class)
                        .list())
                .hasSize(1);
    }

    @Test
    void withMigrationOffStartupSaysWhatIsMissingUntilTheScriptHasBeenApplied() throws IOException {
        assertThatThrownBy(() -> App.start(servers, "protean.migrate=false"))
                .rootCause()
                .hasMessageContainingAll("protean_system lacks Protean's tables", "protean db sql --from=1");

        String script = new ClassPathResource("io/protean/internal/postgres/schema/V1__messages_and_subscriptions.sql")
                .getContentAsString(UTF_8);
        sql.sql("create schema protean_system").update();
        new JdbcTemplate(Servers.dataSource(servers)).execute(script.replace("${schema}", "protean_system"));
        assertThatThrownBy(() -> App.start(servers, "protean.migrate=false"))
                .rootCause()
                .hasMessageContainingAll("is at version 1", "protean db sql --from=2");
        new JdbcTemplate(Servers.dataSource(servers)).execute(SchemaMigration.script(new Schema("protean_system"), 2));

        for (String migrate : List.of("false", "true")) {
            try (App app = App.start(servers, "protean.migrate=" + migrate)) {
                String account = app.accounts().openNew();
                app.accounts().deposit(account, 1);
                app.awaitHandledOnce(account, 1);
            }
        }
    }

    @Test
    void aRoleThatOwnsNothingIsToldWhichGrantsItNeedsAndThoseSuffice() {
        App.start(servers).close();
        JdbcTemplate owner = new JdbcTemplate(Servers.dataSource(servers));
        owner.execute("create role tenant login password 'tenant'; grant all on all tables in schema public to tenant");
        String[] asTenant = {
            "spring.datasource.username=tenant",
            "spring.datasource.password=tenant",
            "protean.migrate=false",
            "spring.flyway.enabled=false"
        };

        String message = NestedExceptionUtils.getMostSpecificCause(catchThrowable(() -> App.start(servers, asTenant)))
                .getMessage();
        owner.execute(message.substring(message.indexOf("grant "), message.length() - 1));

        try (App app = App.start(servers, asTenant)) {
            app.awaitHandledOnce(app.accountWith(1), 1);
        }
    }

    @Test
    void aRoleThatMayNotMigrateIsToldHowToDoWithout() {
        sql.sql("create role guest login password 'guest'").update();

        assertThatThrownBy(() -> App.start(
                        servers,
                        "spring.datasource.username=guest",
                        "spring.datasource.password=guest",
                        "spring.flyway.user=" + servers.get("spring.datasource.username"),
                        "spring.flyway.password=" + servers.get("spring.datasource.password")))
                .rootCause()
                .hasMessageContainingAll("permission denied", "protean.migrate=false");
    }

    @Test
    void aRoleThatWasGrantedTheFirstVersionsTablesCanUseTheNewOnes() {
        StoredData.migrate(servers, 1);
        sql.sql("""
                create role veteran login password 'veteran';
                grant usage on schema protean_system to veteran;
                grant usage on all sequences in schema protean_system to veteran;
                grant select, insert, update, delete on all tables in schema protean_system to veteran
                """).update();
        Schema schema = new Schema("protean_system");

        new SchemaMigration(Servers.dataSource(servers), schema).migrate();

        servers.putAll(Map.of("spring.datasource.username", "veteran", "spring.datasource.password", "veteran"));
        assertThatCode(new SchemaMigration(Servers.dataSource(servers), schema)::verify)
                .doesNotThrowAnyException();
    }

    /** Debezium makes such a publication. */
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void everyTableHasAReplicaIdentityAndIsMigratedUnderAPublicationOfAllTables(boolean upgrade) {
        if (upgrade) {
            StoredData.migrate(servers, 1);
        }
        sql.sql("create publication everything for all tables").update();

        new SchemaMigration(Servers.dataSource(servers), new Schema("protean_system")).migrate();

        assertThat(sql.sql("""
                        select relname from pg_class c where relnamespace = 'protean_system'::regnamespace and relkind = 'r'
                          and not exists (select from pg_index where indrelid = c.oid and indisprimary)
                        """).query(String.class).list()).isEmpty();
    }

    @Test
    void deliveryAndTheUpgradeNeedNoMd5() {
        StoredData.migrate(servers, 1);
        sql.sql("""
                select protean_system.open_stream('default', 'ledger::account', 'ledger::account', null)
                """).query(row -> {});
        sql.sql("""
                create or replace function pg_catalog.md5(text) returns text language plpgsql
                as $$ begin raise exception 'could not compute MD5 hash: disabled for FIPS'; end $$
                """).update();

        try (App app = App.start(servers, "protean.server.stream-subscription.max-retries=0");
                Redis redis = new Redis(Servers.shared().redis)) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            app.script().inEventHandler = (event, metadata) -> {
                throw new IllegalStateException("Not today");
            };
            app.accountWith(1);
            App.eventually().until(() -> redis.bodies(App.STREAM + ":dlq").size() == 1);
        }
    }

    @Test
    void aStricterDefaultIsolationStopsStartupUntilThePoolSetsItBack() {
        String database =
                sql.sql("select current_database()").query(String.class).single();
        sql.sql("alter database " + database + " set default_transaction_isolation = 'repeatable read'")
                .update();
        String remedy = "spring.datasource.hikari.transaction-isolation=TRANSACTION_READ_COMMITTED";

        assertThatThrownBy(() -> App.start(servers).close()).rootCause().hasMessageContaining(remedy);
        try (App app = App.start(servers, remedy)) {
            app.awaitHandledOnce(app.accountWith(1), 1);
        }
    }

    @Test
    void aggregatesThatHibernateDoesNotKnowStopStartup() {
        assertThatThrownBy(() -> App.start(
                        BARE, servers, NO_SCRIPTS, "protean.domain.packages=com.example.bare,com.example.ledger"))
                .rootCause()
                .hasMessageContainingAll(
                        "com.example.ledger.Account is not among the application's JPA entities", "@EntityScan");
    }
}
