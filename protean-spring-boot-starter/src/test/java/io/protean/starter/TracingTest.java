package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.LedgerApplication;
import com.sun.net.httpserver.HttpServer;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.protean.exception.CommitFailedException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Servers.Needed
class TracingTest {
    private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
    private static final String WITHOUT_SECURITY = App.excludingOnly("security");

    @Configuration(proxyBeanMethods = false)
    static class Spans {
        final List<SpanData> ended = new CopyOnWriteArrayList<>();

        @Bean
        SpanProcessor collector() {
            return SimpleSpanProcessor.create(new SpanExporter() {
                @Override
                public CompletableResultCode export(Collection<SpanData> spans) {
                    ended.addAll(spans);
                    return flush();
                }

                @Override
                public CompletableResultCode flush() {
                    return CompletableResultCode.ofSuccess();
                }

                @Override
                public CompletableResultCode shutdown() {
                    return flush();
                }
            });
        }

        /** The names from the root of its trace down to a span. */
        String pathTo(SpanData span) {
            return ended.stream()
                            .filter(parent -> parent.getSpanId().equals(span.getParentSpanId()))
                            .findFirst()
                            .map(parent -> pathTo(parent) + " > ")
                            .orElse("")
                    + span.getName().replace("protean.", "");
        }
    }

    @Test
    @Tag("slow")
    void oneTraceRunsFromTheRequestToTheDeadLetterAndIsExported() throws IOException {
        Queue<String> exported = new ConcurrentLinkedQueue<>();
        HttpServer receiver = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        receiver.createContext("/v1/traces", exchange -> {
            try (exchange) {
                exported.add(HexFormat.of().formatHex(exchange.getRequestBody().readAllBytes()));
                exchange.sendResponseHeaders(200, -1);
            }
        });
        receiver.start();
        try (LogRecords records = new LogRecords("protean.access", "io.protean.internal.delivery");
                Redis redis = new Redis(Servers.shared().redis);
                App app = App.start(
                        List.of(LedgerApplication.class, Spans.class),
                        Servers.fresh(),
                        WITHOUT_SECURITY,
                        "spring.main.web-application-type=servlet",
                        "management.tracing.sampling.probability=1",
                        "management.opentelemetry.tracing.export.otlp.endpoint=http://127.0.0.1:"
                                + receiver.getAddress().getPort() + "/v1/traces",
                        "protean.server.stream-subscription.max-retries=1",
                        "protean.server.stream-subscription.retry-delay=0")) {
            String account = app.accounts().openNew();
            app.script().inEventHandler = (event, metadata) -> {
                throw new IllegalStateException("always");
            };

            app.http()
                    .post(
                            "/accounts/" + account + "/deposits/1",
                            "",
                            "traceparent",
                            "00-" + TRACE + "-00f067aa0ba902b7-01",
                            "X-Correlation-ID",
                            "c-1");

            String header = "\"traceparent\":{\"trace_id\":\"" + TRACE + "\"";
            assertThat(new String(app.awaitDeadLetters(1).get(0).body(), UTF_8)).contains(header);
            App.eventually()
                    .until(() -> redis.bodies(App.STREAM + ":dlq").toString().contains(header));
            assertThat(records.await("gave up on", TRACE).fields()).containsEntry("correlation_id", "c-1");
            assertThat(records.named("failed on"))
                    .hasSize(2)
                    .allMatch(entry -> entry.fields().containsValue(TRACE));
            assertThat(records.await("access.handler_completed", "projector").fields())
                    .containsEntry("traceId", TRACE)
                    .containsEntry("trace_flags", "1");

            Spans spans = app.bean(Spans.class);
            String command = "http post /accounts/{id}/deposits/{amount} > command.process > ";
            App.eventually()
                    .untilAsserted(() -> assertThat(spans.ended.stream()
                                    .filter(span -> span.getTraceId().equals(TRACE))
                                    .map(spans::pathTo))
                            .contains(
                                    command + "handler.execute > repository.get",
                                    command + "uow.commit > event_store.append",
                                    command + "uow.commit > outbox.publish",
                                    command + "uow.commit > engine.give_up")
                            .filteredOn((command + "uow.commit > engine.handle_message > handler.execute")::equals)
                            .hasSize(3));
            app.bean(SdkTracerProvider.class).forceFlush().join(30, TimeUnit.SECONDS);
            assertThat(exported.toString())
                    .contains(TRACE, HexFormat.of().formatHex("protean.engine.handle_message".getBytes(UTF_8)));
        } finally {
            receiver.stop(0);
        }
    }

    @Test
    void aCommitThatFailsMarksItsSpan() {
        try (App app = App.start(
                List.of(LedgerApplication.class, Spans.class),
                Servers.fresh(),
                WITHOUT_SECURITY,
                "protean.server.enabled=false",
                "management.tracing.sampling.probability=1")) {
            String account = app.accounts().openNew();
            app.sql()
                    .sql("alter table protean_system.outbox add check (false) not valid")
                    .update();

            assertThatThrownBy(() -> app.deposit(account, 1)).isInstanceOf(CommitFailedException.class);

            assertThat(app.bean(Spans.class).ended)
                    .filteredOn(span -> span.getName().equals("protean.uow.commit"))
                    .last()
                    .returns(StatusCode.ERROR, span -> span.getStatus().getStatusCode());
        }
    }
}
