package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.LedgerApplication;
import com.zaxxer.hikari.HikariDataSource;
import com.zaxxer.hikari.metrics.IMetricsTracker;
import com.zaxxer.hikari.util.Credentials;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.SpringApplication;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DelegatingDataSource;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.lookup.AbstractRoutingDataSource;

/** The heartbeat works with whatever data source the application has. */
@Servers.Needed
@Tag("slow")
class DataSourcesTest {
    private static final String ROLE = "rotating";

    private final Map<String, String> servers = Servers.fresh();
    private final JdbcClient admin = Servers.sql(servers);
    private final AtomicReference<String> secret = new AtomicReference<>("first");
    private final List<HikariDataSource> pools = new ArrayList<>();

    enum Rotation {
        SET_PASSWORD,
        MX_BEAN,
        SET_CREDENTIALS,
        PROVIDER,
        SUBCLASS,
        LAZY_PROXY,
        ROUTING
    }

    @AfterEach
    void closePools() {
        pools.forEach(HikariDataSource::close);
    }

    @ParameterizedTest
    @EnumSource(names = {"SET_PASSWORD", "ROUTING"})
    void deliveryOutlastsARotatedPassword(Rotation rotation) {
        createRoleThatNeedsItsPassword();
        HikariDataSource pool = asRole(rotation == Rotation.SUBCLASS ? askingForTheSecret() : new HikariDataSource());
        AtomicReference<DataSource> route = new AtomicReference<>(pool);
        if (rotation == Rotation.PROVIDER) {
            pool.setCredentialsProvider(() -> Credentials.of(ROLE, secret.get()));
        }
        DataSource dataSource = switch (rotation) {
            case LAZY_PROXY -> new LazyConnectionDataSourceProxy(pool);
            case ROUTING -> routingTo(route::get);
            default -> pool;
        };
        try (App app = start(servers, dataSource)) {
            String account = app.accountWith(1);
            app.awaitHandledOnce(account, 1);

            secret.set("second");
            admin.sql("alter role rotating password 'second'").update();
            switch (rotation) {
                case SET_PASSWORD, LAZY_PROXY -> pool.setPassword("second");
                case MX_BEAN -> pool.getHikariConfigMXBean().setPassword("second");
                case SET_CREDENTIALS -> pool.setCredentials(Credentials.of(ROLE, "second"));
                case ROUTING -> route.set(asRole(new HikariDataSource()));
                case PROVIDER, SUBCLASS -> {}
            }
            admin.sql("select pg_terminate_backend(pid, 10000) from pg_stat_activity where usename = 'rotating'")
                    .query()
                    .listOfRows();
            pool.getHikariPoolMXBean().softEvictConnections();

            awaitHeartbeat();
            app.deposit(account, 1);
            app.awaitHandledOnce(account, 2);
        }
    }

    @Tag("processes")
    @ParameterizedTest
    @EnumSource(
            names = {"SET_PASSWORD", "ROUTING"},
            mode = EnumSource.Mode.EXCLUDE)
    void deliveryOutlastsEveryOtherKindOfRotation(Rotation rotation) {
        deliveryOutlastsARotatedPassword(rotation);
    }

    @Test
    void aPoolWithAMetricsTrackerStarts() {
        deliversWith(pool -> pool.setMetricsTrackerFactory((name, statistics) -> new IMetricsTracker() {}));
    }

    @Test
    @Tag("processes")
    void aPoolWithARegistryAndJmxShowsOnlyItself() {
        SimpleMeterRegistry registry = new SimpleMeterRegistry();
        Set<String> shown = ConcurrentHashMap.newKeySet();
        registry.config().onMeterAdded(meter -> shown.add(meter.getId().getTag("pool")));

        deliversWith(pool -> {
            pool.setPoolName("own");
            pool.setMetricRegistry(registry);
            pool.setRegisterMbeans(true);
        });

        assertThat(shown).containsExactly("own");
    }

    @Test
    void theHeartbeatGoesThroughAWrapperAndOutlastsItsDrainedPoolOfOne() throws SQLException {
        HikariDataSource pool = configured(new HikariDataSource());
        pool.setMaximumPoolSize(1);
        DataSource wrapper = new DelegatingDataSource(pool) {
            @Override
            public Connection getConnection() throws SQLException {
                Connection connection = super.getConnection();
                try (Statement statement = connection.createStatement()) {
                    statement.execute("set application_name = 'wrapped'");
                }
                return connection;
            }
        };
        try (App app = start(servers, wrapper, "spring.flyway.enabled=false", "spring.jpa.hibernate.ddl-auto=create")) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            admin.sql("""
                    alter table protean_system.replicas add renewed_by text;
                    create function note() returns trigger language plpgsql as $$
                    begin new.renewed_by = current_setting('application_name'); return new; end $$;
                    create trigger note before update on protean_system.replicas for each row execute function note()
                    """).update();

            try (Connection theOnlyOne = wrapper.getConnection()) {
                awaitHeartbeat();
                awaitHeartbeat();
            }

            assertThat(admin.sql("select renewed_by from protean_system.replicas")
                            .query(String.class)
                            .single())
                    .isEqualTo("wrapped");
        }
        assertThat(pool.getMaximumPoolSize()).isOne();
    }

    @Test
    @Tag("processes")
    void theHeartbeatOutlastsADrainedPoolOfAnotherKind() throws SQLException {
        try (PlainPool pool = new PlainPool(Servers.dataSource(servers), 4);
                App app = start(servers, pool)) {
            app.awaitHandledOnce(app.accountWith(1), 1);

            Threads.inParallel(
                    8, request -> app.sql().sql("""
                            do $$ begin perform pg_sleep(3); end $$;
                            create table if not exists seen_%d as select expires_at > clock_timestamp() as alive from protean_system.replicas
                            """.formatted(request)).update());

            for (int request = 0; request < 8; request++) {
                assertThat(app.count("seen_" + request + " where alive")).isOne();
            }
        }
    }

    @Tag("processes")
    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aVerySmallPoolOfAnotherKindKeepsAllItsConnections(int size) throws SQLException {
        try (PlainPool pool = new PlainPool(Servers.dataSource(servers), size);
                App app = start(servers, pool, "spring.flyway.enabled=false", "spring.jpa.hibernate.ddl-auto=create")) {
            app.awaitHandledOnce(app.accountWith(2), 2);

            Runnable allAtOnce = Threads.meeting(size);
            Threads.inParallel(size, request -> app.transactional(allAtOnce));

            assertThat(pool.gotATimeoutBack).isFalse();
        }
    }

    static App start(Map<String, String> servers, DataSource dataSource, String... settings) {
        Map<String, String> properties = new HashMap<>(servers);
        properties.put("protean.server.lease-timeout", "2s");
        SpringApplication application = new SpringApplication(LedgerApplication.class);
        application.addInitializers((GenericApplicationContext context) ->
                context.registerBean("dataSource", DataSource.class, () -> dataSource));
        return new App(application.run(App.arguments(properties, settings)));
    }

    private void deliversWith(Consumer<HikariDataSource> setUp) {
        HikariDataSource pool = configured(new HikariDataSource());
        setUp.accept(pool);
        try (App app = start(servers, pool)) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            assertThat(pool.getMaximumPoolSize())
                    .as("the size of a pool that can be copied")
                    .isEqualTo(10);
        }
    }

    private void awaitHeartbeat() {
        OffsetDateTime before = expiry();
        App.eventually().until(() -> expiry().isAfter(before));
    }

    private OffsetDateTime expiry() {
        return admin.sql("select expires_at from protean_system.replicas")
                .query(OffsetDateTime.class)
                .single();
    }

    /** The embedded server trusts everybody else. */
    private void createRoleThatNeedsItsPassword() {
        admin.sql("""
                do $$ begin
                    if to_regrole('rotating') is null then
                        create role rotating superuser login;
                        create temp table rules as select string_to_table(
                            E'host all rotating all scram-sha-256\\n' || pg_read_file(current_setting('hba_file')), E'\\n') as rule;
                        execute format('copy (select translate(rule, chr(9), chr(32)) from rules) to %L', current_setting('hba_file'));
                        perform pg_reload_conf();
                    end if;
                    alter role rotating password 'first';
                end $$
                """).update();
    }

    private HikariDataSource askingForTheSecret() {
        return new HikariDataSource() {
            @Override
            public Credentials getCredentials() {
                return Credentials.of(ROLE, secret.get());
            }
        };
    }

    static DataSource routingTo(Supplier<DataSource> route) {
        AbstractRoutingDataSource routing = new AbstractRoutingDataSource() {
            @Override
            protected Object determineCurrentLookupKey() {
                return "";
            }

            @Override
            protected DataSource determineTargetDataSource() {
                return route.get();
            }
        };
        routing.setTargetDataSources(Map.of());
        routing.afterPropertiesSet();
        return routing;
    }

    private HikariDataSource asRole(HikariDataSource pool) {
        configured(pool).setCredentials(Credentials.of(ROLE, secret.get()));
        return pool;
    }

    private HikariDataSource configured(HikariDataSource pool) {
        pool.setJdbcUrl(servers.get("spring.datasource.url"));
        pool.setUsername(servers.get("spring.datasource.username"));
        pool.setPassword(servers.get("spring.datasource.password"));
        pool.setMinimumIdle(1);
        pools.add(pool);
        return pool;
    }
}
