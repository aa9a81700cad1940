package io.protean.starter;

import static io.protean.starter.HelpdeskApp.ACME;
import static io.protean.starter.HelpdeskApp.bookedIn;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.helpdesk.Contract;
import com.example.helpdesk.Issue.Comment;
import com.example.helpdeskextras.SecurityConfiguration;
import io.protean.CommandOptions;
import io.protean.Metadata;
import io.protean.Tenant;
import io.protean.annotation.Handle;
import io.protean.annotation.Subscriber;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.data.redis.core.StringRedisTemplate;
import org.springframework.security.authentication.TestingAuthenticationToken;
import org.springframework.security.config.Customizer;
import org.springframework.security.config.annotation.method.configuration.EnableMethodSecurity;
import org.springframework.security.config.annotation.web.builders.HttpSecurity;
import org.springframework.security.core.Authentication;
import org.springframework.security.core.context.SecurityContextHolder;
import org.springframework.security.web.SecurityFilterChain;

@Servers.Needed
@ExtendWith(OutputCaptureExtension.class)
@Tag("slow")
class SecurityTest {

    private static final String WEB = "spring.main.web-application-type=servlet";
    private static final String WARNING = "Spring Security asks for a login";
    private static final Contract.Book BOOKING = new Contract.Book("1", "a");

    @EnableMethodSecurity
    static class HalfDone {
        @Bean
        SecurityFilterChain requests(HttpSecurity http) {
            return http.authorizeHttpRequests(requests -> requests.requestMatchers("/actuator/health/**")
                            .permitAll()
                            .anyRequest()
                            .authenticated())
                    .httpBasic(Customizer.withDefaults())
                    .build();
        }
    }

    abstract static class Listener {
        final List<String> seen = new CopyOnWriteArrayList<>();

        void note(Metadata metadata) {
            Authentication user = SecurityContextHolder.getContext().getAuthentication();
            seen.add(metadata.actor() + " " + (user == null ? null : user.getName()) + " "
                    + Tenant.current().orElse(null) + " " + metadata.attributes());
        }
    }

    @Subscriber(stream = "partner")
    static class Wary extends Listener {
        @Handle
        void on(Map<String, Object> message, Metadata metadata) {
            note(metadata);
        }
    }

    @Subscriber(stream = "partner", trustActor = true, trustTenant = true)
    static class Trusting extends Listener {
        @Handle
        void on(Map<String, Object> message, Metadata metadata) {
            note(metadata);
        }
    }

    @AfterEach
    void signOut() {
        SecurityContextHolder.clearContext();
    }

    @Test
    void theManualsExampleOpensTheProbesAndRunsHandlersAsTheirActor(CapturedOutput output) {
        try (App app = start(Servers.fresh(), SecurityConfiguration.class)) {
            assertThat(List.of("/livez", "/readyz"))
                    .map(path -> app.http().get(path).statusCode())
                    .containsOnly(200);
            assertThat(app.http().get("/actuator/health").statusCode()).isEqualTo(401);
            assertThat(app.http().post("/livez", "").statusCode()).isEqualTo(401);
            assertThat(output).doesNotContain(WARNING);

            // One batch of the projector has both users' events.
            app.subscriptions().pause("helpdesk.Conversations");
            for (String user : List.of("agent", "guest")) {
                signIn(user);
                app.domain().process(new Comment(user, "a"), ACME);
                app.domain().process(new Contract.Book(user, "a"), ACME.asynchronously());
            }
            app.subscriptions().resume("helpdesk.Conversations");

            assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("Access Denied");
            app.awaitIdle();
            assertThat(bookedIn(app, "acme", "agent")).containsExactly("a");
            assertThat(bookedIn(app, "acme", "guest")).isEmpty();
            assertThat(app.count("conversation where started_by = id")).isEqualTo(2);
            assertThat(app.logged("ROLE_")).isEmpty();
            assertThat(app.logged("secret")).isEmpty();
        }
    }

    @Test
    void closedProbesAndAHandlerWithNoUserNameTheirRemedies(CapturedOutput output) {
        try (App app = start(Map.of(), HalfDone.class)) {
            assertThat(app.http().get("/livez").statusCode()).isEqualTo(401);
            assertThat(output).contains(WARNING, "/livez, /readyz", "ProbeRequest.toProbes()");

            signIn("agent");
            app.domain().process(BOOKING);
            app.domain().process(BOOKING, CommandOptions.defaults().asynchronously());

            assertThat(app.awaitDeadLetters(1).get(0).cause()).contains("ActorAuthenticator");
            assertThat(app.logged("\"actor\":\"agent\"")).hasSize(2);
        }
    }

    @Test
    void anotherServiceIsBelievedOnlyByASubscriberThatSaysSo() {
        Map<String, String> servers = Servers.fresh();
        try (App app = start(servers, SecurityConfiguration.class, Wary.class, Trusting.class)) {
            String claims =
                    "\"extensions\": {\"actor\": \"agent\", \"tenant\": \"acme\", \"attributes\": {\"a\": \"b\", \"bad name\": \"c\"}}";
            String message = """
                {"data": {"id": "1", "text": "a"}, "metadata": {%s, "domain": {"kind": "EVENT"},
                 "headers": {"id": "m", "type": "Helpdesk.Commented.v1", "stream": "helpdesk::issue-1"}}}""".formatted(claims);

            for (String tenant : List.of("acme", "acme", "globex")) {
                app.bean(StringRedisTemplate.class)
                        .opsForStream()
                        .add("partner", Map.of("data", message.replace("acme", tenant)));
            }

            App.eventually().untilAsserted(() -> {
                assertThat(app.bean(Wary.class).seen).containsExactly("null null null {a=b}");
                assertThat(app.bean(Trusting.class).seen)
                        .containsExactlyInAnyOrder("agent agent acme {a=b}", "agent agent globex {a=b}");
            });
        }
    }

    private static App start(Map<String, String> servers, Class<?>... more) {
        return HelpdeskApp.start(servers, List.of(more), WEB, App.excludingOnly("opentelemetry"));
    }

    private static void signIn(String user) {
        SecurityContextHolder.getContext()
                .setAuthentication(new TestingAuthenticationToken(user, "secret", "ROLE_AGENT"));
    }
}
