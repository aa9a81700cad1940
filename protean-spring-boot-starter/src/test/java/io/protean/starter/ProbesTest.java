package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.ledger.Accounts;
import com.example.ledger.LedgerApplication;
import io.protean.internal.memory.MemoryBroker;
import io.protean.internal.support.reflect.Reflection;
import io.protean.spi.Broker;
import io.protean.test.internal.Http;
import io.protean.test.internal.TcpProxy;
import java.net.http.HttpResponse;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.web.server.context.WebServerApplicationContext;
import org.springframework.context.SmartLifecycle;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Primary;
import org.springframework.context.event.ContextClosedEvent;

@Servers.Needed
@Tag("slow")
class ProbesTest {

    private static final String WEB = "spring.main.web-application-type=servlet";

    @AutoClose
    private final Lines lines = new Lines();

    @Test
    void readinessFollowsEachServerAndLivenessNone() {
        try (App app = App.start(
                lines.proxied(), WEB, "management.server.port=0", "management.endpoint.health.show-details=always")) {
            Http http = app.http();
            awaitStatus(http, "/readyz", 200);

            // The line stays hung until the probe has answered, so an answer shows that it does not wait for the
            // server.
            for (Map.Entry<String, TcpProxy> server :
                    Map.of("broker", lines.redis, "database", lines.postgres).entrySet()) {
                server.getValue().hang();
                HttpResponse<String> readiness = http.get("/readyz");
                assertThat(readiness.statusCode()).isEqualTo(503);
                assertThat(readiness.body()).contains("\"" + server.getKey() + "\":\"unavailable\"");
                assertThat(List.of("/livez", "/healthz"))
                        .extracting(path -> http.get(path).statusCode())
                        .containsOnly(200);
                server.getValue().restore();
                awaitStatus(http, "/readyz", 200);
            }

            app.sql()
                    .sql("alter table protean_system.message_log rename to gone")
                    .update();
            assertThat(http.get("/readyz").body()).contains("\"log\":\"unavailable\"", "\"database\":\"ok\"");
        }
    }

    @Test
    void withRedisDownItStartsAndCommitsAndDeliversOnceRedisIsBack() {
        lines.redis.cut();
        try (App app = App.start(lines.proxied(), WEB)) {
            String account = app.accounts().openNew();
            app.accounts().deposit(account, 1);
            app.accounts().deposit(account, 1);
            assertThat(app.http().get("/readyz").statusCode()).isEqualTo(503);
            assertThat(app.tallied(account)).isZero();

            lines.redis.restore();

            app.awaitHandledOnce(account, 2);
            awaitStatus(app.http(), "/readyz", 200);
        }
    }

    @Test
    void anApiReplicaIsReadyWithoutRedisAndLeavesDeliveryToOthers() {
        lines.redis.cut();
        try (App api = App.start(
                lines.proxied(), WEB, "protean.server.enabled=false", "protean.health.include-broker=false")) {
            String account = api.accounts().openNew();
            api.accounts().deposit(account, 1);
            assertThat(api.http().get("/readyz").statusCode()).isEqualTo(200);
            assertThat(api.count("protean_system.outbox")).isEqualTo(1);

            try (App worker = App.start(lines.direct)) {
                api.accounts().deposit(account, 1);
                worker.awaitHandledOnce(account, 2);
            }
        }
    }

    @Test
    void atShutdownReadinessDropsFirstAndTheEngineOutlastsTheLastRequest() {
        App app = App.start(lines.direct, WEB);
        Http http = app.http();
        String slow = app.accounts().openNew();
        String nested = app.accounts().openNew();
        Accounts accounts = app.accounts();
        CountDownLatch inRequest = new CountDownLatch(1);
        CountDownLatch mayFinish = new CountDownLatch(1);
        app.script().inCommand = command -> {
            if (command.id().equals(slow)) {
                inRequest.countDown();
                Threads.waitFor(mayFinish);
                accounts.deposit(nested, 1);
            }
        };
        CompletableFuture<Integer> readinessWhenClosing = new CompletableFuture<>();
        app.context().addApplicationListener(event -> {
            if (event instanceof ContextClosedEvent) {
                readinessWhenClosing.complete(http.get("/readyz").statusCode());
            }
        });
        SmartLifecycle subscriptions = app.context().getBean("proteanSubscriptionsLifecycle", SmartLifecycle.class);
        CompletableFuture<HttpResponse<String>> request =
                Threads.start(() -> http.post("/accounts/" + slow + "/deposits/1", ""));
        Threads.waitFor(inRequest);
        app.context().getBeanFactory().registerSingleton("untilAnswered", new UntilAnswered(request));

        CompletableFuture<Void> closing = CompletableFuture.runAsync(app::close, task -> new Thread(task).start());

        assertThat(readinessWhenClosing.join()).isEqualTo(503);
        App.eventually()
                .alias("new requests are refused")
                .until(() -> catchThrowable(() -> http.get("/livez")) != null);
        assertThat(subscriptions.isRunning()).isTrue();
        mayFinish.countDown();
        assertThat(request.join().statusCode()).isEqualTo(200);
        closing.join();
        App.eventually()
                .untilAsserted(() -> assertThat(Thread.getAllStackTraces().keySet())
                        .extracting(Thread::getName)
                        .noneMatch(name -> name.startsWith("protean-")));

        try (App restarted = App.start(lines.direct)) {
            restarted.awaitHandledOnce(slow, 1);
            restarted.awaitHandledOnce(nested, 1);
        }
    }

    /** Tomcat counts a request as over before it has sent the answer, and a stop right then would cut that off. */
    private record UntilAnswered(CompletableFuture<?> request) implements SmartLifecycle {
        @Override
        public int getPhase() {
            return WebServerApplicationContext.GRACEFUL_SHUTDOWN_PHASE - 1;
        }

        @Override
        public boolean isRunning() {
            return !request.isDone();
        }

        @Override
        public void start() {}

        @Override
        public void stop() {
            request.join();
        }
    }

    /** Its broker breaks in a way that no loop can outlast. */
    static class Doomed {
        final AtomicBoolean broken = new AtomicBoolean();

        @Bean
        @Primary
        Broker doomedBroker() {
            Broker working = new MemoryBroker(Clock.systemUTC());
            return (Broker) java.lang.reflect.Proxy.newProxyInstance(
                    getClass().getClassLoader(), new Class<?>[] {Broker.class}, (proxy, method, arguments) -> {
                        if (broken.get() && method.getName().equals("publish")) {
                            throw new NoClassDefFoundError("gone");
                        }
                        return Reflection.invoke(method, working, arguments);
                    });
        }
    }

    @Test
    void livenessFailsOnceAnEngineThreadHasDied() {
        try (App app = App.start(List.of(LedgerApplication.class, Doomed.class), Map.of(), WEB)) {
            app.awaitHandledOnce(app.accountWith(1), 1);
            assertThat(app.http().get("/livez").statusCode()).isEqualTo(200);

            app.bean(Doomed.class).broken.set(true);
            app.accountWith(1);

            awaitStatus(app.http(), "/livez", 503);
        }
    }

    private static void awaitStatus(Http http, String path, int status) {
        App.eventually().until(() -> http.get(path).statusCode() == status);
    }
}
