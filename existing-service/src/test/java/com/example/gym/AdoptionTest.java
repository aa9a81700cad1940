package com.example.gym;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.protean.Domain;
import io.protean.History;
import io.protean.test.TestEngine;
import io.protean.test.TestServices;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.cache.CacheManager;
import org.springframework.cache.caffeine.CaffeineCacheManager;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.data.redis.cache.RedisCacheManager;
import org.springframework.http.MediaType;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.web.client.RestClient;

@ExtendWith(OutputCaptureExtension.class)
class AdoptionTest {

    @AutoClose
    private static final TestServices SERVERS = TestServices.start();

    private final Map<String, String> servers = SERVERS.propertiesForNewDatabase();

    @ParameterizedTest
    @ValueSource(strings = {"servlet", "reactive"})
    void theApplicationKeepsItsCacheItsDataAndItsRoutes(String stack, CapturedOutput log) {
        try (ConfigurableApplicationContext gym = start(false, "--spring.main.web-application-type=" + stack)) {
            assertThat(gym.getBean(CacheManager.class)).isInstanceOf(CaffeineCacheManager.class);
            assertThat(gym.getBean(Timetable.class).edition("Monday"))
                    .isEqualTo(gym.getBean(Timetable.class).edition("Monday"));
            assertThat(call(gym, "/healthz", null)).isEqualTo("200 The gym is open");
            assertThat(call(gym, "/readyz", null)).isEqualTo("200 {\"status\":\"UP\"}");

            assertThat(book(gym, "yoga", 2)).isEqualTo("200 ");
            assertThat(book(gym, "yoga", 1)).startsWith("400").contains("The course is full");
            assertThat(book(gym, "judo", 1)).startsWith("404 {\"error\":");
            assertThat(book(gym, " ", 1)).startsWith("400").contains("course");
            TestEngine.of(gym.getBean(Domain.class)).awaitIdle();

            assertThat(gym.getBean(Reminders.class).getSent()).containsExactly(new PlacesBooked("yoga", "zoe", 2));
            assertThat(gym.getBean(Domain.class).<Integer>dispatch(new CountFreePlaces("yoga")))
                    .isZero();
            assertThat(log.getAll()).doesNotContain("spring.cache.type", "has WebFlux and runs on Spring MVC");
            assertThat(log.getAll().contains("CommandOptions.withIdempotencyKey"))
                    .isEqualTo(stack.equals("reactive"));
        }
    }

    @Test
    void withRedisTheLogNamesWhatHasChanged(CapturedOutput log) {
        try (ConfigurableApplicationContext gym = start(true)) {
            assertThat(gym.getBean(CacheManager.class)).isInstanceOf(RedisCacheManager.class);
            assertThat(log.getAll())
                    .containsOnlyOnce("spring.cache.type")
                    .contains("has WebFlux and runs on Spring MVC");
            assertThat(call(gym, "/lockers/x", null)).contains("has the wrong type");
        }
    }

    @Test
    void theAdviceCanBeLimitedToProteansExceptions() {
        try (ConfigurableApplicationContext gym = start(false, "--protean.web.error-scope=protean")) {
            assertThat(call(gym, "/lockers/x", null)).startsWith("400").contains("\"error\":\"Bad Request\"");
            assertThat(book(gym, "judo", 1)).startsWith("404").contains("does not exist");
        }
    }

    @Test
    void aBuilderDefaultStandsInForAFieldThatAnOlderEventLacks() {
        try (ConfigurableApplicationContext gym = start(false, "--spring.main.web-application-type=none")) {
            gym.getBean(Bookings.class).book(new BookPlaces("yoga", "zoe", 2));
            gym.getBean(JdbcClient.class)
                    .sql("update protean_system.message_log set data = (data::jsonb - 'places')::text")
                    .update();

            assertThat(gym.getBean(History.class).of(Course.class, "yoga").events().stream()
                            .map(History.Entry::message))
                    .containsExactly(new PlacesBooked("yoga", "zoe", 1));
        }
    }

    private ConfigurableApplicationContext start(boolean withRedis, String... arguments) {
        Map<String, Object> settings = new HashMap<>(servers);
        settings.keySet().removeIf(key -> !withRedis && key.startsWith("spring.data.redis."));
        settings.putAll(Map.of("server.address", "127.0.0.1", "server.port", 0));
        return new SpringApplicationBuilder(GymApplication.class)
                .properties(settings)
                .run(arguments);
    }

    private static String book(ConfigurableApplicationContext gym, String course, int places) {
        return call(gym, "/bookings", Map.of("course", course, "member", "zoe", "places", places));
    }

    private static String call(ConfigurableApplicationContext gym, String path, @Nullable Object body) {
        RestClient http =
                RestClient.create("http://127.0.0.1:" + gym.getEnvironment().getProperty("local.server.port"));
        RestClient.RequestHeadersSpec<?> request = body == null
                ? http.get().uri(path)
                : http.post().uri(path).contentType(MediaType.APPLICATION_JSON).body(body);
        return request.exchange((sent, answer) -> answer.getStatusCode().value() + " "
                + new String(answer.getBody().readAllBytes(), UTF_8));
    }
}
