package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import com.example.ledger.Accounts;
import com.example.ledger.LedgerApplication;
import com.fasterxml.jackson.annotation.JsonProperty;
import io.protean.CommandOptions;
import io.protean.DeadLetter;
import io.protean.Metadata;
import io.protean.Priority;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Subscriber;
import io.protean.annotation.Subscription;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.postgres.PostgresStorage;
import io.protean.internal.redis.ExternalRedis;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.structure.RootState;
import io.protean.test.internal.RedisServer;
import io.protean.test.internal.ServerKind;
import io.protean.test.internal.TcpProxy;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Positive;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

@Servers.Needed
@ExtendWith(OutputCaptureExtension.class)
class OtherServicesTest {
    private static final String THEIR_QUEUE = "billing::payment:dlq";
    private static final String OUR_QUEUE = "billing::payment:dlq:ledger";

    private final Map<String, String> servers = Servers.fresh();

    @AutoClose
    private final RedisServer partnerServer = ServerKind.configured().startRedis();

    @AutoClose
    private final Redis partner = new Redis(partnerServer);

    private final String partnerUrl =
            "protean.brokers.partner.url=redis://" + partnerServer.host() + ":" + partnerServer.port();

    record PaymentReceived(@JsonProperty("account_id") String account, BigDecimal amount) {}

    @Subscriber(stream = "billing::payment", broker = "partner", types = "Billing.PaymentReceived.v1")
    @Subscription(maxRetries = 5, retryDelay = "100ms")
    record Payments(Accounts accounts) {
        @Handle
        void on(PaymentReceived payment) {
            accounts.deposit(payment.account(), payment.amount().longValueExact());
        }
    }

    @Subscriber(stream = {"webhooks", "webhooks:backfill"})
    static class Webhooks {
        final List<String> seen = new CopyOnWriteArrayList<>();

        @Handle
        void on(Map<String, Object> message, Metadata metadata) {
            seen.add(message + " " + metadata.correlationId());
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "protean.event-processing=async",
                "protean.event-processing=sync",
                "protean.server.default-subscription-type=event-store"
            })
    @Tag("slow")
    void onlyPublishedEventsGoOutAndInTheExternalShape(String mode) {
        try (App app = App.start(
                servers,
                mode,
                partnerUrl,
                "protean.outbox.external-brokers=partner",
                "protean.server.priority-lanes.enabled=true")) {
            String account = app.accountWith(1);
            Priority.LOW.run(() -> close(app, account));

            JsonNode entry = JsonMapper.shared()
                    .readTree(App.eventually()
                            .until(() -> partner.bodies(App.STREAM), bodies -> !bodies.isEmpty())
                            .get(0));

            assertThat(entry.get("data")).hasToString("{\"id\":\"" + account + "\"}");
            assertThat(entry.get("metadata").propertyNames()).containsExactly("headers", "envelope", "domain");
            assertThat(entry.at("/metadata/envelope")).hasToString("{\"specversion\":\"1.0\"}");
            assertThat(entry.at("/metadata/domain").propertyNames())
                    .contains("kind", "sequence_id")
                    .doesNotContain("priority", "asynchronous", "expected_version");
            assertThat(app.bean(DomainRuntime.class).serverChecks(true)).containsKey("broker.partner");
        }
    }

    @Test
    @Tag("slow")
    void theTenantAndTheAttributesGoOutWithAnEvent() {
        try (App app = App.start(servers, partnerUrl, "protean.outbox.external-brokers=partner")) {
            String account = app.accounts().openNew();
            app.script().inCommand =
                    command -> app.repository(Account.class).get(account).close();
            app.domain()
                    .process(
                            new Account.Deposit(account, 1, ""),
                            CommandOptions.defaults().withTenant("acme").withAttribute("a", "b"));

            String entry = App.eventually()
                    .until(() -> partner.bodies(App.STREAM), bodies -> !bodies.isEmpty())
                    .get(0);

            assertThat(JsonMapper.shared().readTree(entry).at("/metadata/extensions"))
                    .hasToString("{\"tenant\":\"acme\",\"attributes\":{\"a\":\"b\"}}");
        }
    }

    @Test
    void aBrokerThatHangsTimesOutHoldsUpNoOtherAndGetsEverythingOnceLater(CapturedOutput output) {
        try (RedisServer slowServer = ServerKind.configured().startRedis();
                Redis slow = new Redis(slowServer);
                TcpProxy line = new TcpProxy(slowServer.host(), slowServer.port());
                App app = App.start(
                        servers,
                        partnerUrl,
                        "protean.brokers.slow.url=redis://127.0.0.1:" + line.port(),
                        "protean.brokers.slow.timeout=500ms",
                        "protean.outbox.external-brokers=slow,partner",
                        "protean.outbox.cleanup-interval=50ms",
                        "protean.outbox.retention=0")) {
            String account = app.accounts().openNew();
            close(app, account);
            App.eventually().until(() -> slow.bodies(App.STREAM).size() == 1);
            line.hang();

            IntStream.range(0, 9).forEach(i -> close(app, account));

            App.eventually()
                    .until(() -> partner.bodies(App.STREAM).size() == 10
                            && app.journal(account).size() == 10);
            App.eventually().until(() -> output.getOut().contains("publisher-slow-ledger::account failed"));
            line.restore();
            App.eventually()
                    .until(() ->
                            app.count("protean_system.stream_entries") == 0 && app.count("protean_system.outbox") == 0);
            assertThat(slow.bodies(App.STREAM)).hasSize(10).isEqualTo(partner.bodies(App.STREAM));
        }
    }

    @Test
    @Tag("slow")
    void aSubscriberTakesRecordsOnceWithRetriesAndDeadLettersOnTheSendersRedis() {
        partner.add("billing::payment", payment("1", "Billing.PaymentReceived.v1", "late", "5"));
        try (App app = App.start(
                List.of(LedgerApplication.class, Payments.class),
                servers,
                partnerUrl,
                "protean.outbox.cleanup-interval=50ms")) {
            DeadLetter letter = app.awaitDeadLetters(1).get(0);
            assertThat(letter)
                    .extracting(DeadLetter::subscription, DeadLetter::stream, DeadLetter::attempts)
                    .containsExactly("ledger.Payments", "billing::payment", 6);
            App.eventually().until(() -> partner.bodies(OUR_QUEUE).size() == 1);
            assertThat(partner.commands().exists(THEIR_QUEUE)).isZero();
            app.accounts().open(new Account.Open("late", null, null));
            app.deadLetters().replay(letter.id());

            for (String message : List.of(
                    payment("2", "Billing.PaymentReceived.v1", "late", "10"),
                    payment("2", "Billing.PaymentReceived.v1", "late", "10"),
                    payment("3", "Billing.PaymentFailed.v1", "late", "100"),
                    payment("4", "Billing.PaymentReceived.v1", "late", "1000"))) {
                partner.add("billing::payment", message);
            }

            app.awaitHandledOnce("late", 3);
            assertThat(app.repository(Account.class).get("late").balance()).isEqualTo(1015);
            assertThat(app.logged("\"correlation_id\":\"from-billing\"")).hasSize(6);
            App.eventually()
                    .until(() -> partner.pending("billing::payment", "ledger.Payments") == 0
                            && partner.bodies(OUR_QUEUE).isEmpty());
            assertThat(partner.commands().xlen("billing::payment"))
                    .as("not ours to trim")
                    .isEqualTo(5);
        }
    }

    @Test
    void aSubscriberTakesAnyJsonObjectAsAMapAndItsStreamIsTrimmedIfThereIsARetention() {
        try (Redis redis = new Redis(Servers.shared().redis);
                App app = App.start(
                        List.of(LedgerApplication.class, Webhooks.class),
                        servers,
                        "protean.brokers.default.retention=1ms",
                        "protean.outbox.cleanup-interval=50ms")) {
            redis.add("webhooks", "{\"price\": 0.10, \"correlation_id\": \"c1\"}");
            redis.commands().xadd("webhooks", Map.of("other", "field"));
            redis.add("webhooks:backfill", "{}");

            App.eventually()
                    .untilAsserted(() -> assertThat(app.bean(Webhooks.class).seen)
                            .containsExactlyInAnyOrder("{price=0.10, correlation_id=c1} c1", "{} null"));
            assertThat(app.awaitDeadLetters(1).get(0).body()).asString(UTF_8).isEqualTo("other\nfield\n");
            App.eventually().until(() -> redis.commands().xlen("webhooks") == 0);
        }
    }

    @Test
    void lettersThatAnEarlierReleaseMirroredLeaveTheSendersQueueAndItsOwnStay() {
        partner.add(THEIR_QUEUE, "their own");
        partner.add("billing::payment", "no JSON");
        try (App app = App.start(List.of(LedgerApplication.class, Payments.class), servers, partnerUrl);
                ExternalRedis earlierRelease = new ExternalRedis(
                        partnerUrl.substring(partnerUrl.indexOf('=') + 1), false, Duration.ofSeconds(5))) {
            long letter = app.awaitDeadLetters(1).get(0).id();
            String mirroredByEarlierReleases = "protean_system.dead_letters where mirrored";
            assertThat(app.count(mirroredByEarlierReleases)).isZero();
            String origin = app.bean(PostgresStorage.class)
                    .deadLetters()
                    .mirrored("partner")
                    .get(0)
                    .origin();

            app.sql()
                    .sql("update protean_system.dead_letters set mirrored = true")
                    .update();
            ((Mirror.Host) earlierRelease.broker()).mirror(THEIR_QUEUE, origin).add(letter, "ours".getBytes(UTF_8));

            App.eventually().untilAsserted(() -> {
                assertThat(partner.bodies(THEIR_QUEUE)).containsExactly("their own");
                assertThat(partner.bodies(OUR_QUEUE)).hasSize(1);
                assertThat(app.count(mirroredByEarlierReleases)).isZero();
            });
        }
    }

    record InvoiceSent(@NotNull String invoiceId, long lineCount, List<Item> items) {
        record Item(@Positive int unitCount) {}
    }

    @Subscriber(stream = "billing::invoice", broker = "partner")
    @Subscription(maxRetries = 0)
    static class Invoices {
        final List<InvoiceSent> seen = new CopyOnWriteArrayList<>();

        @Handle
        void on(InvoiceSent invoice) {
            seen.add(invoice);
        }
    }

    @Test
    @Tag("slow")
    void aSubscribersRecordTakesSnakeCaseAndIsChecked(CapturedOutput output) {
        Stream.of(
                        "{'invoice_id': 'i\\u0000', 'line_count': 3}",
                        "{'items': [{'unit_count': 0}]}",
                        "{'invoice_id': 'i3', 'line_count': 12.99}",
                        "{'invoice_id': 'i4'}")
                .map(data -> "{'data': " + data + ", 'metadata': {'headers': {'type': 'Billing.InvoiceSent.v1'}}}")
                .forEach(message -> partner.add("billing::invoice", message.replace('\'', '"')));

        try (App app = App.start(List.of(LedgerApplication.class, Invoices.class), servers, partnerUrl)) {
            App.eventually().until(() -> app.bean(Invoices.class).seen.size() >= 2);

            assertThat(app.bean(Invoices.class).seen)
                    .containsExactly(new InvoiceSent("i\0", 3, null), new InvoiceSent("i4", 0, null));
            assertThat(app.awaitDeadLetters(2).stream().map(DeadLetter::cause).collect(Collectors.joining()))
                    .contains("invoiceId: must not be null", "items[0].unitCount: must be greater", "lineCount: ");
            assertThat(output.getOut()).containsOnlyOnce("has no lineCount");
        }
    }

    @Event(partOf = Account.class, published = true)
    record PickupBooked(
            String pickupId,
            ZonedDateTime dueAt,
            Map<String, List<Parcel>> byDepot,
            Object rawData,
            @JsonProperty("trackingURL") String link,
            String timeAsText) {
        record Parcel(BigDecimal netWeight, double fillRatio) {}
    }

    @EventHandler
    static class Pickups {
        @Handle
        void on(PickupBooked event) {}
    }

    @Test
    void aBrokerWithSnakeCaseGetsWhatPythonReadsAndTheLogKeepsItsNames() {
        String time = "2026-03-01T10:15:30+01:00[Europe/Berlin]";
        PickupBooked event = new PickupBooked(
                "p1",
                ZonedDateTime.parse(time),
                Map.of("northEast", List.of(new PickupBooked.Parcel(new BigDecimal("1.50"), 1e-7))),
                Map.of("asSent", 1),
                "here",
                time);
        try (App app = App.start(
                List.of(LedgerApplication.class, Pickups.class),
                servers,
                partnerUrl,
                "protean.brokers.partner.naming=snake-case",
                "protean.outbox.external-brokers=partner")) {
            String account = app.accounts().openNew();
            app.transactional(
                    () -> RootState.raise(app.repository(Account.class).get(account), event));

            assertThat(App.eventually()
                            .until(() -> partner.bodies(App.STREAM), bodies -> !bodies.isEmpty())
                            .get(0)
                            .replace('"', '\''))
                    .startsWith("{'data':{'pickup_id':'p1','due_at':'2026-03-01T10:15:30+01:00',"
                            + "'by_depot':{'northEast':[{'net_weight':'1.50','fill_ratio':1.0E-7}]},"
                            + "'raw_data':{'asSent':1},'trackingURL':'here','time_as_text':'" + time + "'},");
            assertThat(app.logged("pickupId").get(0).at("/data/dueAt").asString())
                    .isEqualTo(time);
        }
    }

    private static void close(App app, String account) {
        app.transactional(() -> app.repository(Account.class).get(account).close());
    }

    private static String payment(String id, String type, String account, String amount) {
        return """
                {"data": {"account_id": "%s", "amount": "%s"},
                 "metadata": {"headers": {"id": "%s", "type": "%s", "stream": "billing::payment-%3$s", "traceparent": null},
                              "envelope": {"specversion": "1.0"}, "domain": {"kind": "EVENT", "correlation_id": "from-billing"}}}
                """.formatted(account, amount, id, type);
    }
}
