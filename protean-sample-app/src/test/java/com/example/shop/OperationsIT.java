package com.example.shop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.protean.Domain;
import io.protean.test.TestServices;
import io.protean.test.internal.Http;
import io.protean.test.internal.Loopback;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** The commands that work on a database, on the packaged jar. */
@Tag("processes")
class OperationsIT {
    private static final String HOSTILE_PRODUCT = "tea\u001b[2J";
    private static TestServices services;

    @TempDir
    Path directory;

    private Map<String, String> servers;
    private Jar protean;
    private JdbcClient database;

    @BeforeAll
    static void startServers() {
        services = TestServices.start();
    }

    @AfterAll
    static void stopServers() {
        services.close();
    }

    @BeforeEach
    void newDatabase() {
        servers = services.propertiesForNewDatabase();
        protean = Jar.of(Jar.SHOP, directory)
                .with(servers.entrySet().stream()
                        .map(property -> "--" + property)
                        .toArray(String[]::new));
        database = JdbcClient.create(new DriverManagerDataSource(
                servers.get("spring.datasource.url"),
                servers.get("spring.datasource.username"),
                servers.get("spring.datasource.password")));
    }

    @Test
    void onlySetupChangesTheSchemaAndThePrintedSqlDoesTheSame() {
        assertThat(protean.run("outbox", "status").refusal(1)).contains("Run protean db setup");
        assertThat(count("pg_tables where schemaname in ('public', 'protean_system')"))
                .isZero();

        protean.run("db", "setup").exited(0);
        database.sql(protean.run("db", "sql", "--protean.schema=by_hand")
                        .exited(0)
                        .out())
                .update();

        assertThat(count("orders")).isZero();
        assertThat(count("pg_tables where schemaname = 'by_hand'"))
                .isEqualTo(count("pg_tables where schemaname = 'protean_system' and tablename <> 'protean_history'"))
                .isPositive();
        assertThat(json("subscriptions", "status", "--protean.schema=by_hand").findValuesAsString("state"))
                .containsOnly("new");
    }

    @Test
    void anOperatorFindsABacklogRunsTheEngineAndRepairsWhatFailed() throws IOException {
        try (ConfigurableApplicationContext api = new SpringApplicationBuilder(ShopApplication.class)
                .properties(new HashMap<>(servers))
                .run("--server.port=0", "--protean.server.enabled=false")) {
            ShopClient shop = ShopClient.of(api);
            String customer = shop.newCustomer();
            List<String> orders = Stream.of("coffee", HOSTILE_PRODUCT, HOSTILE_PRODUCT)
                    .map(product -> shop.placeOrder(customer, product, 1, "2").id())
                    .toList();

            shop.post("/cards", Map.of("title", "Pack", "column", "todo")).id();

            assertThat(api.getBean(Domain.class).toIr().replaceFirst(" {2}\"generated_at.*\n", ""))
                    .isEqualTo(Files.readString(Jar.STORED_IR));
            showsTheBacklogAndConsumesNothing();
            readsTheLog(orders.get(1));

            int port = Loopback.freePort();
            Path log = directory.resolve("server.log");
            Process server = protean.with(
                            "server",
                            "--server.port=" + port,
                            "--workers=2",
                            "--log-format=json",
                            "--protean.server.stream-subscription.max-retries=0")
                    .builder()
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            try {
                await().atMost(Duration.ofMinutes(2))
                        .ignoreExceptions()
                        .until(() -> new Http(port).get("/readyz").statusCode() == 200
                                && count("protean_system.dead_letters") == 3);
                exposesOnlyProbesAndActuator(new Http(port), orders.get(0));
                JsonNode status =
                        json("subscriptions", "status", "StockReservations").at("/subscriptions/0");
                assertThat(status.at("/owners/0").asString()).contains(server.pid() + "-");
                assertThat(List.of(
                                status.get("lag").asInt(),
                                status.get("dead_letters").asInt()))
                        .containsExactly(0, 3);
                repairsDeadLetters(shop);
                rebuilds(shop, orders.get(0));
                server.destroy();
                assertThat(server.onExit()).succeedsWithin(Duration.ofMinutes(1));
            } finally {
                server.destroyForcibly();
            }
            assertThat(log).content().contains("\"message\":\"Running shop.StockReservations\"");
            assertThat(count("protean_system.leases where owner is not null")).isZero();
            assertThat(protean.run("projection", "rebuild", "Board", "--yes")
                            .exited(0)
                            .err())
                    .contains("No replica is running");
        }
    }

    @Test
    void anOperatorPausesLooksAtWhatIsHeldAndReplaysByCause() {
        try (ConfigurableApplicationContext running = new SpringApplicationBuilder(ShopApplication.class)
                .properties(new HashMap<>(servers))
                .run("--server.port=0", "--protean.server.subscriptions.StockReservations.retry-delay=1h")) {
            ShopClient shop = ShopClient.of(running);
            shop.placeOrder(shop.newCustomer(), HOSTILE_PRODUCT, 1, "2").id();
            await().atMost(Duration.ofMinutes(1))
                    .until(() -> count("protean_system.held_messages where attempts = 1") == 1);
            String id = database.sql("select id from protean_system.held_messages where attempts = 1")
                    .query(String.class)
                    .single();
            database.sql("select protean_system.register_deployment('shop.Gone', false, '{}', false, 1, 'gone', '{}')")
                    .query()
                    .singleRow();

            assertThat(protean.run("held", "list").exited(0).out())
                    .containsPattern(
                            id + " +shop.StockReservations +Shop.OrderPlaced.v1 +shop::order-\\S+ +1 +its retry +20")
                    .contains("its time")
                    .doesNotContain("\u001b");
            protean.run("subscriptions", "pause", "StockReservations").exited(0);
            assertThat(protean.run("held", "retry", id).refusal(1)).contains("Resume it first");
            protean.run("held", "give-up", id).exited(0);
            JsonNode group = json("dlq", "causes").at("/causes/0");
            assertThat(group.get("count").asInt()).isOne();
            assertThat(json("dlq", "replay", "--cause", group.get("cause").asString(), "--type=OrderPlaced", "-y")
                            .get("replayed")
                            .asInt())
                    .isOne();
            protean.run("subscriptions", "resume", "StockReservations").exited(0);
            protean.run("subscriptions", "drop", "Gone", "--yes").exited(0);

            await().atMost(Duration.ofMinutes(1))
                    .until(() -> count("protean_system.held_messages where attempts = 1") == 1);
            assertThat(count("protean_system.subscriptions where name = 'shop.Gone'"))
                    .isZero();
        }
    }

    @Test
    void anOperatorExportsTheLogForgetsPeopleAndIsToldWhatRetentionHasRemoved() {
        String withReplica;
        String alone;
        try (ConfigurableApplicationContext running = new SpringApplicationBuilder(ShopApplication.class)
                .properties(new HashMap<>(servers))
                .run("--server.port=0")) {
            ShopClient shop = ShopClient.of(running);
            withReplica = shop.post(
                            "/customers", Map.of("name", "Ann\u2028\u009bSecret", "email", "ann.secret@example.com"))
                    .id();
            alone = shop.post("/customers", Map.of("name", "Bob Secret", "email", "bob.secret@example.com"))
                    .id();

            String export = protean.run("events", "export").exited(0).out();
            assertThat(export).doesNotContain("\u2028", "\u009b").hasLineCount(4);
            assertThat(export.lines().map(JsonMapper.shared()::readTree))
                    .containsExactlyElementsOf(database
                            .sql("select body from protean_system.messages order by position")
                            .query(String.class)
                            .list()
                            .stream()
                            .map(JsonMapper.shared()::readTree)
                            .toList());
            String third = JsonMapper.shared()
                    .readTree(export.lines().toList().get(2))
                    .at("/metadata/headers/time")
                    .asString();
            assertThat(protean.run("events", "export", "--before", third)
                            .exited(0)
                            .out())
                    .hasLineCount(2)
                    .doesNotContain("Bob");
            assertThat(protean.run("events", "export", "--before", "yesterday").refusal(2))
                    .contains("2030-01-31T12:00:00Z");

            assertThat(protean.answering("n\n", "forget", withReplica).refusal(1))
                    .contains("Nothing was changed");
            assertThat(json("forget", withReplica, "mistyped", "--yes")
                            .get("status")
                            .asString())
                    .isEqualTo("done");
            assertThat(shop.get("/customers/" + withReplica).body().get("email").asString())
                    .isEqualTo("[ERASED]");
        }
        assertThat(protean.run("forget", alone.toUpperCase(Locale.ROOT), "-y")
                        .exited(0)
                        .out())
                .contains("Erased 1 subject(s)");
        assertThat(count("protean_system.messages where body ilike '%secret%'")).isZero();
        assertThat(count("customers c where c::text ilike '%secret%'")).isZero();

        database.sql(
                        "insert into protean_system.removed_messages values ('Shop.CustomerRegistered', 'shop::customer', 'EVENT', '2101-01-01Z')")
                .update();
        assertThat(protean.run("projection", "rebuild", "CustomerSummary", "--yes")
                        .refusal(1))
                .contains("2101-01-01T00:00:00Z", "--accept-incomplete-log");
        protean.run("projection", "rebuild", "CustomerSummary", "--yes", "--accept-incomplete-log")
                .exited(0);
        assertThat(protean.run("events", "history", "--aggregate=Customer", "--id=" + alone)
                        .exited(0)
                        .err())
                .contains("up to 2101-01-01");
    }

    private void showsTheBacklogAndConsumesNothing() {
        JsonNode status = json(
                        "subscriptions",
                        "status",
                        "StockReservations",
                        "--protean.server.subscriptions.StockReservations.max-retries=9")
                .at("/subscriptions/0");

        assertThat(status.get("lag").asInt()).isEqualTo(3);
        assertThat(status.get("state").asString()).isEqualTo("no owner");
        assertThat(status.at("/settings/max-retries"))
                .hasToString(
                        "{\"source\":\"protean.server.subscriptions.StockReservations.max-retries\",\"value\":\"9\"}");
        assertThat(protean.run("outbox", "status").exited(0).out()).containsPattern("default +shop::order +3 +20");
        assertThat(count("protean_system.outbox")).isEqualTo(5);
    }

    private void readsTheLog(String order) {
        Jar.Result page = protean.run("events", "read", "shop::order", "--limit=2", "--data")
                .exited(0);
        JsonNode history = json("events", "history", "--aggregate=Order", "--id=" + order.toUpperCase(Locale.ROOT));
        JsonNode trace =
                json("events", "trace", history.at("/messages/0/correlation_id").asString());

        assertThat(page.out()).hasLineCount(3).contains("coffee", order).doesNotContain("\u001b");
        assertThat(page.err()).contains("There are more, --from=");
        assertThat(history.get("messages")
                        .valueStream()
                        .map(message -> message.get("type").asString()))
                .containsExactly("Shop.PlaceOrder.v1", "Shop.OrderPlaced.v1");
        assertThat(trace.findValuesAsString("depth")).containsExactly("0", "1");
        assertThat(protean.run("events", "read", "shop::card").exited(0).out()).contains("Shop.CardFactEvent.v1");
        assertThat(protean.run("events", "read", "shop::ordre-1").refusal(1)).contains("The nearest is shop::order");
    }

    private static void exposesOnlyProbesAndActuator(Http server, String order) {
        assertThat(Stream.of("/livez", "/healthz", "/actuator", "/actuator/health", "/actuator/health/readiness"))
                .allMatch(path -> server.get(path).statusCode() == 200);
        assertThat(Stream.of("/orders/" + order, "/board.html", "/actuator/health/../../board.html"))
                .allMatch(path -> server.get(path).statusCode() == 404);
    }

    private void repairsDeadLetters(ShopClient shop) {
        JsonNode letters =
                json("dlq", "list", "--subscription=StockReservations").get("dead_letters");
        Map<Boolean, List<String>> ids = letters.valueStream()
                .collect(Collectors.partitioningBy(
                        letter -> letter.get("cause").asString().contains("coffee"),
                        Collectors.mapping(letter -> letter.get("id").asString(), Collectors.toList())));

        assertThat(protean.run("dlq", "inspect", ids.get(false).get(0))
                        .exited(0)
                        .out())
                .contains("Shop.OrderPlaced.v1", "StockReservations.reserve")
                .doesNotContain("\u001b");
        shop.put("/inventory/coffee", Map.of("quantity", 5));
        assertThat(json("dlq", "replay", ids.get(true).get(0)).get("replayed").asInt())
                .isOne();
        shop.eventually("/inventory/coffee", "/reserved", 1);

        assertThat(protean.run("dlq", "purge", "--subscription=StockReservations")
                        .refusal(1))
                .contains("which has 2 now", "pass --yes");
        protean.answering("y\n", "dlq", "purge", ids.get(false).get(0)).exited(0);
        assertThat(json("dlq", "purge", "--subscription=shop.StockReservations", "--yes")
                        .get("purged")
                        .asInt())
                .isOne();
        assertThat(count("protean_system.dead_letters")).isZero();
    }

    private void rebuilds(ShopClient shop, String order) {
        database.sql("update order_summaries set total = 99").update();

        Jar.Result rebuilt =
                protean.run("projection", "rebuild", "OrderSummary", "--yes").exited(0);

        assertThat(rebuilt.err()).contains("100% of the log");
        assertThat(shop.get("/orders/" + order).body().get("total").asInt()).isEqualTo(2);
    }

    private JsonNode json(String... arguments) {
        return protean.with("--format=json").run(arguments).exited(0).json();
    }

    private long count(String rows) {
        return database.sql("select count(*) from " + rows).query(Long.class).single();
    }
}
