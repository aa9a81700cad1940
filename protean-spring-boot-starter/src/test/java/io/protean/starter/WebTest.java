package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.LedgerApplication;
import io.protean.exception.AuthorizationException;
import io.protean.exception.CommitFailedException;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.TooManyObjectsException;
import io.protean.exception.ValidationException;
import io.protean.test.internal.Http;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.context.annotation.Bean;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpStatus;
import org.springframework.security.access.AccessDeniedException;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.config.annotation.web.configurers.AbstractHttpConfigurer;
import org.springframework.security.web.SecurityFilterChain;
import org.springframework.web.server.ResponseStatusException;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@Servers.Needed
class WebTest {

    private static final String WEB = "spring.main.web-application-type=servlet";

    private static App app;
    private static Http http;
    private String account;

    @BeforeAll
    static void start() {
        // With one connection, a request that waited for a second would never end.
        app = App.start(
                Servers.fresh(),
                WEB,
                "spring.flyway.postgresql.transactional-lock=false",
                "spring.datasource.hikari.maximum-pool-size=1");
        http = app.http();
    }

    @AfterAll
    static void stop() {
        app.close();
    }

    @BeforeEach
    void openAccount() {
        app.script().reset();
        account = "/accounts/" + app.accounts().openNew();
    }

    static Stream<Arguments> errors() {
        String hidden = "\"The request could not be completed\"";
        return Stream.of(
                Arguments.of(new ValidationException("no"), 400, "{\"_entity\":[\"no\"]}"),
                Arguments.of(new InvalidDataException("amount", "no"), 400, "{\"amount\":[\"no\"]}"),
                Arguments.of(new AuthorizationException("no"), 403, "\"no\""),
                Arguments.of(new ObjectNotFoundException("no"), 404, "\"no\""),
                Arguments.of(new InvalidStateException("no"), 409, "\"no\""),
                Arguments.of(new ExpectedVersionException("no"), 409, "\"no\""),
                Arguments.of(new InvalidOperationException("no"), 422, "\"no\""),
                Arguments.of(new CompletionException(new InvalidOperationException("no")), 422, "\"no\""),
                Arguments.of(new TooManyObjectsException("internals"), 500, hidden),
                Arguments.of(new CommitFailedException("insert into"), 500, hidden));
    }

    @ParameterizedTest
    @MethodSource("errors")
    void aDomainErrorHasItsStatusAndBody(RuntimeException error, int status, String body) {
        app.script().inCommand = command -> {
            throw error;
        };

        assertError(http.post(account + "/deposits/1", "", "Accept", "text/html"), status, body);
    }

    @Test
    void anIllegalArgumentIsABadRequestOnlyIfItIsAboutACommand() {
        app.script().inCommand = command -> {
            throw new IllegalArgumentException("Too round");
        };

        assertError(http.post(account + "/deposits/1", ""), 400, "\"Too round\"");
        assertError(http.post("/accounts/illegal", ""), 400, "\"That id is reserved\"");
        assertError(http.post("/accounts", "{\"id\": \"illegal\"}"), 400, "\"That id is reserved\"");
        assertThat(http.get("/bug").statusCode()).isEqualTo(500);
    }

    @Test
    void malformedRequestsAndBrokenConstraintsGetTheSameBody() {
        assertError(
                http.post("/accounts", "{\"id\": "),
                400,
                "{\"_entity\":[\"The request body is missing, or is not valid JSON\"]}");
        assertError(
                http.post("/accounts", "[]"),
                400,
                "{\"_entity\":[\"The request body does not have the expected form\"]}");
        assertError(http.post("/accounts", "{\"id\": \"\"}"), 400, "{\"id\":[\"must not be blank\"]}");
        assertError(
                http.post("/forms", "{\"name\": \"a\", \"parts\": [{\"size\": \"x\"}]}"),
                400,
                "{\"parts[0].size\":[\"has the wrong type or format\"]}");
        assertError(
                http.post("/forms", "{\"name\": \"a\", \"parts\": [{\"size\": 0}]}"),
                400,
                "{\"parts[0].size\":[\"must be greater than 0\"]}");
        assertError(
                http.post("/forms", "{\"name\": \"a\", \"parts\": [{}]}"),
                400,
                "{\"parts[0].size\":[\"is required\"]}");
        assertError(http.post(account + "/deposits/many", ""), 400, "{\"amount\":[\"has the wrong type or format\"]}");
        assertError(
                http.post(account + "/deposits/1001", ""),
                400,
                "{\"amount\":[\"must be less than or equal to 1000\"]}");
    }

    @Test
    void aDuplicateIdAndAStaleSaveAreConflicts() {
        assertThat(http.post(account + "/stale-save", "").statusCode()).isEqualTo(409);
        assertThat(http.post(account, "").statusCode()).isEqualTo(409);
    }

    @Test
    void theApplicationsOwnHandlingWins() {
        assertThat(http.get("/teapot").statusCode()).isEqualTo(418);

        app.script().inCommand = command -> {
            throw new ResponseStatusException(HttpStatus.GONE, "ours", new InvalidStateException("cause"));
        };
        assertThat(http.post(account + "/deposits/1", "").statusCode()).isEqualTo(410);
    }

    static class Secured {
        @Bean
        SecurityFilterChain everybodyLogsIn(HttpSecurity http) {
            return http.authorizeHttpRequests(requests -> requests.anyRequest().authenticated())
                    .httpBasic(Customizer.withDefaults())
                    .csrf(AbstractHttpConfigurer::disable)
                    .build();
        }
    }

    @Test
    @Tag("slow")
    void besideSpringSecurityThePrincipalIsTheActorAndErrorsKeepTheirStatus() {
        try (App secured = App.start(
                List.of(LedgerApplication.class, Secured.class),
                Map.of(),
                App.excludingOnly("opentelemetry"),
                WEB,
                "spring.security.user.name=teller",
                "spring.security.user.password=secret")) {
            String[] login = {"Authorization", "Basic " + HttpHeaders.encodeBasicAuth("teller", "secret", null)};
            String deposit = "/accounts/" + secured.accounts().openNew() + "/deposits/1";

            assertThat(secured.http().post(deposit, "").statusCode()).isEqualTo(401);
            assertThat(secured.http().post(deposit, "", login).statusCode()).isEqualTo(200);
            assertThat(secured.logged("\"actor\":\"teller\"")).hasSize(2);
            assertThat(secured.http()
                            .post("/accounts/none/deposits/1", "", login)
                            .statusCode())
                    .isEqualTo(404);

            secured.script().inCommand = command -> {
                throw new AccessDeniedException("by method security");
            };
            assertThat(secured.http().post(deposit, "", login).statusCode()).isEqualTo(403);
        }
    }

    @Test
    void noSqlReachesAClient() {
        app.script().inCommand =
                command -> app.sql().sql("select secret from nowhere").query().singleValue();

        HttpResponse<String> response = http.post(account + "/deposits/1", "");

        assertThat(response.statusCode()).isEqualTo(500);
        assertThat(response.body()).doesNotContain("secret", "Exception");
    }

    @Test
    void aCorrelationIdIsTakenIfItIsPlainAndIsAlwaysReturned() {
        assertThat(correlationId(http.post(account + "/deposits/1", "", "X-Correlation-ID", "req-1")))
                .isEqualTo("req-1");
        assertThat(app.logged("\"correlation_id\":\"req-1\"")).hasSize(2);
        assertThat(correlationId(http.get("/bug", "X-Request-ID", "req-2"))).isEqualTo("req-2");
        for (String bad : List.of("x".repeat(129), "<script>", "a b")) {
            assertThat(correlationId(http.get("/bug", "X-Correlation-ID", bad))).matches("[0-9a-f]{32}");
        }

        String minted = correlationId(http.post(account + "/deposits/1", ""));
        assertThat(app.logged(minted)).hasSize(2);
    }

    @Test
    void openInViewNeitherLeaksCopiesIntoACommandNorTakesASecondConnection() {
        assertThat(http.post(account + "/after-peeking", "").body()).isEqualTo("1");
        assertThat(http.post(account + "/after-spring-data", "").body()).isEqualTo("1");
    }

    @Test
    void problemDetailsCarryTheSameErrorMember() {
        try (App problems = App.start(Map.of(), WEB, "spring.mvc.problemdetails.enabled=true")) {
            Map<HttpResponse<String>, String> expected = Map.of(
                    problems.http().post("/accounts/none/deposits/1", ""), "\"Account none does not exist\"",
                    problems.http().post("/accounts", "{"),
                            "{\"_entity\":[\"The request body is missing, or is not valid JSON\"]}",
                    problems.http().post("/forms", "{}"), "{\"name\":[\"must not be blank\"]}");

            expected.forEach((response, error) -> {
                JsonNode body = JsonMapper.shared().readTree(response.body());
                assertThat(response.headers().firstValue("Content-Type")).hasValue("application/problem+json");
                assertThat(body.get("status").asInt()).isEqualTo(response.statusCode());
                assertThat(body.get("error")).hasToString(error);
            });
            assertThat(problems.http().get("/nowhere").headers().firstValue("Content-Type"))
                    .hasValue("application/problem+json");
            assertThat(List.of("/livez", "/readyz", "/healthz", "/actuator/health"))
                    .as("in memory, no probe looks for a server")
                    .extracting(path -> problems.http().get(path).statusCode())
                    .containsOnly(200);
        }
    }

    private static void assertError(HttpResponse<String> response, int status, String error) {
        assertThat(response.statusCode() + " " + response.body()).isEqualTo(status + " {\"error\":" + error + "}");
    }

    private static String correlationId(HttpResponse<String> response) {
        return response.headers().firstValue("X-Correlation-ID").orElseThrow();
    }
}
