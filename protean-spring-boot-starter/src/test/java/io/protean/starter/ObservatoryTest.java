package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.micrometer.core.instrument.MeterRegistry;
import io.protean.CommandOptions;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Sensitive;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.test.internal.Http;
import io.protean.test.internal.Loopback;
import java.net.http.HttpResponse;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.security.autoconfigure.actuate.web.servlet.EndpointRequest;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.web.SecurityFilterChain;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@Servers.Needed
class ObservatoryTest {
    private static final String ROOT = "/actuator/protean";
    private static final String WEB = "spring.main.web-application-type=servlet";
    private static final String EXPOSED = "management.endpoints.web.exposure.include=health,protean";
    private static final String WIDENED = "management.endpoint.protean.access=unrestricted";

    @Test
    @Tag("slow")
    void isClosedUnlessExposedAndReadOnlyUnlessWidened() {
        try (App closed = App.start(Map.of(), WEB)) {
            assertThat(closed.http().get(ROOT).statusCode()).isEqualTo(404);
        }
        try (App app = App.start(Map.of(), WEB, EXPOSED)) {
            HttpResponse<String> page = app.http().get(ROOT, "Accept", "text/html,application/xhtml+xml,*/*;q=0.8");

            assertThat(page.body()).startsWith("<!doctype html>");
            assertThat(page.headers().firstValue("Content-Security-Policy").orElseThrow())
                    .contains("default-src 'none'", "frame-ancestors 'none'")
                    .doesNotContain("unsafe");
            assertThat(json(app.http().get(ROOT, "Accept", "*/*"))
                            .at("/subscriptions/0/settings/max-retries/source")
                            .asString())
                    .isEqualTo("the default");
            assertThat(json(app.http().get(ROOT + "/session")).get("writable").asBoolean())
                    .isFalse();
            assertThat(app.http()
                            .post(ROOT + "/rebuild", "{\"subscription\": \"ledger.Tallies\"}")
                            .statusCode())
                    .isEqualTo(405);
            assertThat(Stream.of(
                                    "/history?aggregate=Nothing&id=1",
                                    "/nothing",
                                    "/trace",
                                    "/dead-letters?page=-1",
                                    "/dead-letter?id=x")
                            .map(path -> app.http().get(ROOT + path).statusCode()))
                    .containsExactly(404, 404, 400, 400, 400);
        }
    }

    @Command(partOf = Account.class)
    record Lock(@Sensitive @JsonProperty("door_code") String code) {}

    @CommandHandler
    static class Locks {
        @Handle
        void on(Lock command) {
            assertThat(command.code()).as("The lock jams").isNull();
        }
    }

    @Test
    @Tag("slow")
    void showsNoSecretAndTheFlowOfOtherReplicasOnlyWhileWatched() {
        Map<String, String> servers = Servers.fresh();
        List<Class<?>> sources = List.of(LedgerApplication.class, Locks.class);
        try (App worker = App.start(sources, servers, "protean.server.event-store-subscription.max-retries=0");
                App app = App.start(
                        sources,
                        servers,
                        WEB,
                        EXPOSED,
                        "protean.server.enabled=false",
                        "protean.logging.redact=note")) {
            String account = worker.accountWith(1);
            worker.domain().process(new Lock("1234"), CommandOptions.defaults().asynchronously());
            long letter = worker.awaitDeadLetters(1).get(0).id();
            assertThat(app.count("protean_system.flow_batches")).isZero();

            assertThat(json(app.http().get(ROOT + "/dead-letter?id=" + letter)).at("/message/data"))
                    .hasToString("{\"door_code\":\"[REDACTED]\"}");
            assertThat(json(app.http().get(ROOT + "/history?aggregate=Account&id=" + account))
                            .at("/items/0/data/note")
                            .asString())
                    .isEqualTo("[REDACTED]");

            app.http().get(ROOT + "/flow");
            App.eventually()
                    .until(() ->
                            worker.bean(DomainRuntime.class).engine().flow().isWatched());
            worker.deposit(account, 1);
            JsonNode flow = App.eventually()
                    .until(
                            () -> json(app.http().get(ROOT + "/flow")),
                            seen -> seen.findValuesAsString("event")
                                    .containsAll(List.of(
                                            "outbox.published",
                                            "handler.started",
                                            "handler.completed",
                                            "message.acked")));
            assertThat(flow.findValuesAsString("worker_id"))
                    .containsOnly(worker.bean(DomainRuntime.class).engine().replica());
        }
    }

    @Test
    void anOperatorPausesGivesUpAndReplaysAndTheMetricsFollow() {
        try (App app = App.start(
                Map.of(),
                WEB,
                EXPOSED,
                WIDENED,
                "protean.server.hold-aggregate=true",
                "protean.server.stream-subscription.retry-delay=1h")) {
            BiFunction<String, String, HttpResponse<String>> act =
                    (action, body) -> app.http().post(ROOT + "/" + action, body.replace('\'', '"'));
            Function<String, Double> gauge = name -> app.bean(MeterRegistry.class)
                    .get("protean.subscription." + name)
                    .tag("handler", "Journal")
                    .gauge()
                    .value();
            app.script().inEventHandler = (event, metadata) -> {
                throw new IllegalStateException("down");
            };
            String account = app.accountWith(2);
            JsonNode held = App.eventually()
                    .until(
                            () -> json(app.http().get(ROOT + "/held")),
                            page -> page.get("total").asInt() == 2);
            assertThat(held.findValuesAsString("reason")).containsExactly("RETRY", "BEHIND_MESSAGE");
            assertThat(act.apply("retry", "{'id': " + held.at("/items/1/id") + "}")
                            .statusCode())
                    .isEqualTo(400);

            json(act.apply("pause", "{'subscription': 'ledger.Journal'}"));
            json(act.apply("give-up", "{'id': " + held.at("/items/0/id") + "}"));

            assertThat(json(app.http().get(ROOT)).at("/subscriptions/0/state").asString())
                    .isEqualTo("paused");
            assertThat(Stream.of("paused", "held_aggregates", "circuit_open", "stalled")
                            .map(gauge))
                    .containsExactly(1.0, 1.0, 0.0, 0.0);
            assertThat(json(app.http().get(ROOT + "/causes"))
                            .at("/causes/0/waiting")
                            .asInt())
                    .isOne();
            assertThat(Stream.of(
                            act.apply("purge", "{'subscription': 'ledger.Journal', 'cause': 'other'}"),
                            act.apply("replay", "{'cause': ''}"),
                            act.apply("drop", "{'subscription': 'ledger.Journal'}")))
                    .allMatch(refusal -> refusal.statusCode() == 400);

            app.script().reset();
            assertThat(json(act.apply("replay", "{'cause': 'down'}"))
                            .get("replayed")
                            .asInt())
                    .isOne();
            json(act.apply("resume", "{'subscription': 'ledger.Journal'}"));
            app.awaitHandledOnce(account, 2);
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Secured {
        @Bean
        SecurityFilterChain operatorsOnly(HttpSecurity http) {
            return http.securityMatcher(EndpointRequest.to("protean"))
                    .authorizeHttpRequests(requests -> requests.anyRequest().hasRole("OPERATOR"))
                    .httpBasic(Customizer.withDefaults())
                    .build();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    @Tag("slow")
    void worksBehindSpringSecurityAndRefusesOtherSites(boolean ownPort) {
        try (App app = App.start(
                List.of(LedgerApplication.class, Secured.class),
                Map.of(),
                App.excludingOnly("opentelemetry"),
                WEB,
                EXPOSED,
                WIDENED,
                "server.servlet.context-path=/ledger",
                "spring.security.user.password=secret",
                "spring.security.user.roles=OPERATOR",
                ownPort ? "management.server.port=" + Loopback.freePort() : WEB,
                ownPort ? "management.server.address=127.0.0.1" : WEB)) {
            Http http = ownPort
                    ? new Http(
                            app.context().getEnvironment().getRequiredProperty("management.server.port", Integer.class))
                    : app.http();
            String root = ownPort ? ROOT : "/ledger" + ROOT;
            String login = "Basic " + Base64.getEncoder().encodeToString("user:secret".getBytes(UTF_8));
            HttpResponse<String> session = http.get(root + "/session", "Authorization", login);
            String cookie = session.headers().allValues("Set-Cookie").stream()
                    .reduce((earlier, later) -> later)
                    .orElseThrow()
                    .replaceFirst(";.*", "");
            Function<List<String>, Integer> rebuild = headers -> http.post(
                            root + "/rebuild",
                            "{\"subscription\": \"ledger.Tallies\"}",
                            Stream.concat(Stream.of("Authorization", login, "Cookie", cookie), headers.stream())
                                    .toArray(String[]::new))
                    .statusCode();
            String token = json(session).at("/csrf/X-CSRF-TOKEN").asString();

            assertThat(http.get(root).statusCode()).isEqualTo(401);
            assertThat(rebuild.apply(List.of())).isIn(401, 403);
            assertThat(rebuild.apply(List.of("X-CSRF-TOKEN", token, "Sec-Fetch-Site", "cross-site")))
                    .isEqualTo(403);
            assertThat(rebuild.apply(List.of("X-CSRF-TOKEN", token, "Origin", "http://127.0.0.1:1")))
                    .isEqualTo(403);
            assertThat(json(http.get(root + "/projections", "Authorization", login))
                            .findValues("done"))
                    .isEmpty();
            assertThat(rebuild.apply(List.of("X-CSRF-TOKEN", token, "Sec-Fetch-Site", "same-origin")))
                    .isEqualTo(200);
            App.eventually()
                    .until(() -> json(http.get(root + "/projections", "Authorization", login))
                            .findValuesAsString("done")
                            .contains("true"));
        }
    }

    private static JsonNode json(HttpResponse<String> response) {
        assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
        return JsonMapper.shared().readTree(response.body());
    }
}
