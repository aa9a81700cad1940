package com.example.cinema;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.reporting.TwoDataSources;
import io.protean.Domain;
import io.protean.test.TestEngine;
import io.protean.test.TestServices;
import java.util.HashMap;
import java.util.Map;
import javax.sql.DataSource;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.client.RestClient;

class SetUpsTest {

    @AutoClose
    private static final TestServices SERVERS = TestServices.start();

    private final Map<String, Object> settings = new HashMap<>(Map.of("server.address", "127.0.0.1", "server.port", 0));

    @Test
    void withNoDataSource() {
        try (ConfigurableApplicationContext cinema = start()) {
            assertSeatsCanBeReserved(cinema);
        }
    }

    @Test
    void withPostgresAlone() {
        settings.putAll(SERVERS.propertiesForNewDatabase());
        settings.keySet().removeIf(key -> key.startsWith("spring.data.redis."));
        settings.put("protean.server.default-subscription-type", "event-store");

        try (ConfigurableApplicationContext cinema = start()) {
            assertSeatsCanBeReserved(cinema);
        }
    }

    @Test
    void withPostgresAndRedisAndLazyInitialization() {
        settings.putAll(SERVERS.propertiesForNewDatabase());
        settings.put("spring.main.lazy-initialization", true);

        try (ConfigurableApplicationContext cinema = start()) {
            assertSeatsCanBeReserved(cinema);
        }
    }

    @Test
    void withTwoDataSourcesItUsesThePrimaryOneAlone() {
        settings.putAll(SERVERS.propertiesForNewDatabase());
        SERVERS.propertiesForNewDatabase().forEach((key, value) -> settings.put("reporting." + key, value));

        try (ConfigurableApplicationContext cinema = start(TwoDataSources.class)) {
            assertSeatsCanBeReserved(cinema);
            assertThat(JdbcClient.create(cinema.getBean("reporting", DataSource.class))
                            .sql("select tablename from pg_tables where schemaname in ('public', 'protean_system')")
                            .query(String.class)
                            .list())
                    .isEmpty();
        }
    }

    private ConfigurableApplicationContext start(Class<?>... more) {
        return new SpringApplicationBuilder(CinemaApplication.class)
                .sources(more)
                .properties(settings)
                .run();
    }

    private static void assertSeatsCanBeReserved(ConfigurableApplicationContext cinema) {
        RestClient http = RestClient.builder()
                .baseUrl("http://127.0.0.1:" + cinema.getEnvironment().getProperty("local.server.port"))
                .defaultStatusHandler(status -> true, (request, response) -> {})
                .build();

        assertThat(post(http, "/screenings/matinee?seats=5")).isEqualTo(200);
        assertThat(post(http, "/screenings/matinee/reservations?seats=3")).isEqualTo(200);
        assertThat(post(http, "/screenings/matinee/reservations?seats=3")).isEqualTo(422);
        assertThat(post(http, "/screenings/matinee/reservations?seats=0")).isEqualTo(400);
        TestEngine.of(cinema.getBean(Domain.class)).awaitIdle();

        assertThat(http.get().uri("/screenings/matinee/visitors").retrieve().body(String.class))
                .isEqualTo("3");
        assertThat(http.get().uri("/readyz").retrieve().body(String.class)).contains("\"status\":\"UP\"");
    }

    private static int post(RestClient http, String path) {
        return http.post()
                .uri(path)
                .retrieve()
                .toBodilessEntity()
                .getStatusCode()
                .value();
    }
}
