package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Measurement;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.protean.CommandOptions;
import io.protean.annotation.Handle;
import io.protean.annotation.Subscriber;
import io.protean.internal.persistence.unitofwork.StoreUnavailable;
import io.protean.test.internal.PostgresServer;
import io.protean.test.internal.TcpProxy;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Servers.Needed
class MetricsTest {
    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @Tag("slow")
    void aBlockedHandlerShowsAsStalledAndAnIdleOneDoesNot(boolean onServers) {
        CountDownLatch release = new CountDownLatch(1);
        try (App app = App.start(
                onServers ? Servers.fresh() : Map.of(),
                "protean.health.stall-threshold=2s",
                "spring.main.web-application-type=servlet",
                "management.endpoint.health.show-details=always")) {
            MeterRegistry meters = app.bean(MeterRegistry.class);
            Function<String, Double> ofJournal = name -> meters.get("protean.subscription." + name)
                    .tag("handler", "Journal")
                    .gauge()
                    .value();
            app.script().inEventHandler = (event, metadata) -> Threads.waitFor(release);

            app.accountWith(3);

            try {
                App.eventually()
                        .ignoreExceptions()
                        .until(() -> ofJournal.apply("stalled") == 1
                                && meters.get("protean.subscription.stalled").gauges().stream()
                                                .mapToDouble(gauge -> gauge.value())
                                                .sum()
                                        == 1);
                assertThat(ofJournal.apply("consumer_lag")).isEqualTo(3);
                assertThat(ofJournal.apply("lag_seconds")).isGreaterThan(1);
                assertThat(app.http().get("/actuator/health").body())
                        .contains("\"status\":\"STALLED\"", "\"state\":\"stalled\"");
                assertThat(Stream.of("/readyz", "/livez", "/actuator/health"))
                        .allMatch(path -> app.http().get(path).statusCode() == 200);
            } finally {
                release.countDown();
            }
            App.eventually().until(() -> ofJournal.apply("consumer_lag") == 0 && ofJournal.apply("stalled") == 0);
            assertThat(app.http().get("/actuator/health").body()).doesNotContain("STALLED");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    @Tag("slow")
    void aMessageThatIsTriedInVainForEverShowsAsStalled(boolean onServers) {
        try (App app = App.start(onServers ? Servers.fresh() : Map.of(), "protean.health.stall-threshold=2s")) {
            Gauge stalled = App.eventually()
                    .until(
                            () -> app.bean(MeterRegistry.class)
                                    .find("protean.subscription.stalled")
                                    .tag("handler", "Journal")
                                    .gauge(),
                            Objects::nonNull);
            app.script().inEventHandler = (event, metadata) -> {
                throw new StoreUnavailable("The cache", null);
            };

            app.accountWith(1);

            App.eventually().until(() -> stalled.value() == 1);
            app.script().reset();
            App.eventually().until(() -> stalled.value() == 0);
        }
    }

    @Test
    @Tag("slow")
    void timersAreTheSameBeforeAndAfterTheApplicationAddsAnObservationHandler() {
        try (App app = App.start(Map.of())) {
            MeterRegistry meters = app.bean(MeterRegistry.class);
            String account = app.accountWith(1);
            assertThat(meters.get("protean.command.duration")
                            .tag("command_type", "Ledger.Deposit.v1")
                            .timer()
                            .count())
                    .isOne();

            List<String> seen = new CopyOnWriteArrayList<>();
            app.bean(ObservationRegistry.class)
                    .observationConfig()
                    .observationHandler(context -> seen.add(context.getName()));
            app.accounts().deposit(account, 1);

            assertThat(seen).contains("protean.command.duration");
            assertThat(meters.get("protean.command.duration")
                            .tag("command_type", "Ledger.Deposit.v1")
                            .timers())
                    .singleElement()
                    .satisfies(timer -> assertThat(timer.count()).isEqualTo(2));
        }
    }

    @Test
    void bootsObservationPropertiesApply() {
        try (App app = App.start(Map.of(), "management.observations.key-values.region=north")) {
            app.accountWith(1);

            assertThat(app.bean(MeterRegistry.class)
                            .get("protean.command.duration")
                            .timers())
                    .isNotEmpty()
                    .allMatch(timer -> "north".equals(timer.getId().getTag("region")));
        }
    }

    @Test
    void aMeterThatWasRemovedIsRegisteredAgain() {
        try (App app = App.start(Map.of())) {
            MeterRegistry meters = app.bean(MeterRegistry.class);
            String account = app.accountWith(2);
            meters.get("protean.command.processed").meters().forEach(meters::remove);

            app.accounts().deposit(account, 1);

            assertThat(meters.get("protean.command.processed").counter().count())
                    .isOne();
        }
    }

    @Test
    void anObserverThatFailsFailsNoWork() {
        try (App app = App.start(Map.of())) {
            app.bean(ObservationRegistry.class).observationConfig().observationHandler(new ObservationHandler<>() {
                @Override
                public boolean supportsContext(Observation.Context context) {
                    return true;
                }

                @Override
                public void onStop(Observation.Context context) {
                    throw new IllegalStateException("The exporter is broken");
                }
            });

            String account = app.accountWith(2);

            App.eventually().until(() -> app.tallied(account) == 2);
        }
    }

    @Test
    @Tag("slow")
    void workIsCountedWithBoundedTags() {
        try (App app = App.start(
                Servers.fresh(),
                "protean.server.stream-subscription.max-retries=1",
                "protean.server.stream-subscription.retry-delay=0",
                "protean.server.dlq.enabled=true",
                "protean.server.dlq.check-interval=100ms",
                "protean.server.dlq.alert-threshold=1",
                "protean.server.dlq.retention=2s",
                "protean.health.stall-threshold=1s")) {
            MeterRegistry meters = app.bean(MeterRegistry.class);
            app.script().inEventHandler =
                    (event, metadata) -> assertThat(event.amount()).isOne();
            String account = app.accountWith(2);
            app.accounts().deposit(account, 2);
            assertThatThrownBy(() -> app.accounts().deposit("nobody", 1));
            app.domain()
                    .process(
                            new Account.Deposit(account, 1, null),
                            CommandOptions.defaults().asynchronously());
            app.awaitIdle();
            App.eventually()
                    .ignoreExceptions()
                    .until(() -> meters.get("protean.dlq.trimmed")
                                    .tag("dlq_stream", "ledger::account:dlq")
                                    .counter()
                                    .count()
                            == 1);

            assertThat(Stream.of("ok", "error", "enqueued")
                            .map(status -> meters.get("protean.command.processed")
                                    .tags("command_type", "Ledger.Deposit.v1", "status", status)
                                    .counter()
                                    .count()))
                    .containsExactly(4.0, 1.0, 1.0);
            assertThat(Stream.of("ok", "error")
                            .map(status -> meters.get("protean.subscription.messages_processed")
                                    .tags("handler", "Journal", "status", status)
                                    .counter()
                                    .count()))
                    .containsExactly(3.0, 2.0);
            assertThat(Stream.of("subscription.retries", "subscription.dlq_routed", "outbox.published")
                            .map(name -> meters.get("protean." + name).counter().count()))
                    .containsExactly(1.0, 1.0, 4.0);
            assertThat(meters.get("protean.handler.duration")
                            .tags("handler_name", "Journal", "handler_type", "EVENT_HANDLER", "status", "error")
                            .timer()
                            .count())
                    .isEqualTo(2);
            assertThat(meters.getMeters())
                    .extracting(meter -> meter.getId().getName().replace("protean.", ""))
                    .contains(
                            "command.duration",
                            "handler.invocations",
                            "uow.commits",
                            "uow.events_per_commit",
                            "outbox.latency",
                            "outbox.pending_count",
                            "subscription.processing_duration",
                            "subscription.pending_messages",
                            "subscription.dlq_depth",
                            "projection.staleness_seconds",
                            "dlq.alerts",
                            "engine.uptime_seconds",
                            "db.pool_size",
                            "db.pool_checked_out",
                            "db.pool_checked_in",
                            "db.pool_overflow");
            assertThat(Stream.of("engine.up", "engine.active_subscriptions", "broker.pool_active_connections"))
                    .allMatch(name -> meters.get("protean." + name).gauge().value() >= 1);
            assertThat(meters.getMeters().stream().map(meter -> meter.getId().toString()))
                    .noneMatch(id -> id.contains(account));
        }
    }

    @Subscriber(stream = "weather")
    static class Weather {
        final CountDownLatch release = new CountDownLatch(1);

        @Handle
        void on(Map<String, Object> report) {
            Threads.waitFor(release);
        }
    }

    @Test
    @Tag("slow")
    void aSubscribersLagComesFromRedisAndAScrapeAsksNoServer() {
        Map<String, String> servers = Servers.fresh();
        PostgresServer postgres = Servers.shared().postgres;
        try (TcpProxy database = new TcpProxy(postgres.host(), postgres.port());
                TcpProxy broker = new TcpProxy(
                        Servers.shared().redis.host(), Servers.shared().redis.port());
                Redis redis = new Redis(Servers.shared().redis);
                App app = App.start(
                        List.of(LedgerApplication.class, Weather.class),
                        servers,
                        "protean.health.stall-threshold=1s",
                        "spring.data.redis.port=" + broker.port(),
                        "spring.datasource.url="
                                + servers.get("spring.datasource.url")
                                        .replace(":" + postgres.port(), ":" + database.port()))) {
            MeterRegistry meters = app.bean(MeterRegistry.class);
            Function<String, Double> ofWeather = name -> meters.get("protean.subscription." + name)
                    .tag("handler", "Weather")
                    .gauge()
                    .value();
            IntStream.range(0, 30).forEach(number -> redis.commands().xadd("weather", Map.of("data", "{}")));
            App.eventually()
                    .ignoreExceptions()
                    .until(() -> ofWeather.apply("consumer_lag") == 30 && ofWeather.apply("stalled") == 1);
            app.bean(Weather.class).release.countDown();
            App.eventually().until(() -> ofWeather.apply("consumer_lag") == 0);

            Stream.of(database, broker).forEach(TcpProxy::hang);
            try {
                // A gauge that asked a server would never come back.
                assertThat(Threads.elsewhere(() -> meters.getMeters().stream()
                                .flatMap(meter ->
                                        StreamSupport.stream(meter.measure().spliterator(), false))
                                .map(Measurement::getValue)
                                .toList()))
                        .isNotEmpty();
            } finally {
                Stream.of(database, broker).forEach(TcpProxy::restore);
            }
        }
    }
}
