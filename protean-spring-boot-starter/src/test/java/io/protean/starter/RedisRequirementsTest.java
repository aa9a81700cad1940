package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import ch.qos.logback.classic.Level;
import io.lettuce.core.ScriptOutputType;
import io.lettuce.core.codec.StringCodec;
import io.lettuce.core.output.StatusOutput;
import io.lettuce.core.protocol.CommandArgs;
import io.lettuce.core.protocol.CommandType;
import io.protean.Priority;
import io.protean.internal.delivery.broker.CuttingConsumer;
import io.protean.internal.delivery.broker.Mirror;
import io.protean.internal.delivery.broker.SizeLimit;
import io.protean.internal.redis.CheckedProvider;
import io.protean.internal.redis.ExternalRedis;
import io.protean.internal.redis.SharedConnection;
import io.protean.internal.redisdb.RedisDatabase;
import io.protean.spi.Broker;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.DatabaseSettings;
import io.protean.spi.StreamConsumer;
import io.protean.spi.Table;
import io.protean.test.internal.EmbeddedRedisServer;
import io.protean.test.internal.Loopback;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.springframework.core.io.ClassPathResource;

/** The user's rules are those in the manual, with the shop's name replaced. */
@Servers.Needed
@Tag("slow")
class RedisRequirementsTest {

    private static final Duration TIMEOUT = Duration.ofSeconds(60);
    private static final Broker.Run ONE_ENTRY = new Broker.Run("t", 0, 1, List.of(new byte[1]));

    @AutoClose
    private EmbeddedRedisServer server;

    @AutoClose
    private Redis admin;

    @AutoClose
    private ExternalRedis connections;

    private record Cache(String name, String domain, List<Table> tables) implements DatabaseSettings {
        @Override
        public Optional<String> get(String key) {
            return Optional.empty();
        }
    }

    @BeforeAll
    static void needsItsOwnServer() {
        Servers.assumeEmbedded();
    }

    @Test
    void theManualsRulesSufficeForTheEngine() throws IOException {
        start();
        grant(rulesInTheManual());

        try (LogRecords records = new LogRecords("io.protean", "protean.server", "protean.adapters.broker");
                App app = startLedger()) {
            app.script().inEventHandler =
                    (event, metadata) -> assertThat(event.note()).isNull();
            app.awaitHandledOnce(app.accountWith(2), 2);
            app.awaitHandledOnce(Priority.LOW.call(() -> app.accountWith(2)), 2);
            app.depositAtOnce(app.accounts().openNew(), List.of("bad"));
            App.eventually()
                    .until(() -> admin.commands().xlen(App.STREAM + ":dlq") == 1
                            && admin.commands().xlen(App.STREAM) == 0);

            assertThat(app.http().get("/readyz").statusCode()).isEqualTo(200);
            assertThat(app.http().get("/actuator/health").statusCode()).isEqualTo(200);
            assertThat(records.all())
                    .filteredOn(entry -> entry.level() == Level.ERROR)
                    .as("the dead letter alone")
                    .singleElement()
                    .matches(entry -> !entry.stackTrace().contains("Redis"));
        }
        assertThat(refusals()).isEmpty();
    }

    @Test
    void eachOfTheManualsRulesIsNamedWhenItIsMissing() throws Exception {
        Broker broker = start();
        List<String> rules = rulesInTheManual();
        grant(rules);
        useEverything(broker);
        broker.ping();
        assertThat(refusals()).isEmpty();

        // Boot's own indicator asks for INFO, and SET only makes a copy faster.
        for (String rule : rules.stream()
                .filter(rule -> !List.of("+info", "+set").contains(rule))
                .toList()) {
            grant(without(rule, rules));

            assertThatThrownBy(broker::ping, "without %s", rule)
                    .hasMessageContainingAll(rule.substring(1).replace("*", ""), "ACL SETUSER");
        }
    }

    @Test
    void aMissingPermissionShowsInTheLogAndInHealthBeforeAnyEventIsRaised() throws IOException {
        start();
        List<String> rules = rulesInTheManual();
        grant(without("+xadd", rules));

        try (LogRecords records = new LogRecords("io.protean", "protean");
                App app = startLedger()) {
            App.eventually().until(() -> app.http().get("/readyz").statusCode() == 503);
            App.eventually()
                    .untilAsserted(() -> assertThat(app.http().get("/readyz").body())
                            .contains("\"broker\":\"unavailable\"", "+xadd"));
            String account = app.accountWith(1);
            App.eventually()
                    .until(() -> records.named("outbox.").stream()
                            .anyMatch(entry -> entry.stackTrace().contains("+xadd")));

            grant(rules.stream().filter(rule -> !rule.startsWith("+eval")).toList());
            App.eventually().until(() -> app.http().get("/readyz").body().contains("+evalsha"));
            assertThat(records.named("Not ready"))
                    .anyMatch(entry -> entry.message().contains("+evalsha"));

            grant(rules);
            App.eventually().until(() -> app.http().get("/readyz").statusCode() == 200);
            app.awaitHandledOnce(account, 1);
        }
    }

    @Test
    void aPartnerNeedGrantOnlyWhatIsUsed() {
        Broker broker = start("--rename-command", "INFO", "", "--rename-command", "COMMAND", "");
        grant(List.of("~ledger::* ~protean:relayed:* +ping +eval +evalsha +exists +del +hget +hset +xadd".split(" ")));

        broker.publish(App.STREAM, ONE_ENTRY);
        broker.ping();

        assertThat(admin.commands().xlen(App.STREAM)).isOne();
    }

    @Test
    void aCommandThatTheServerHasDisabledIsNamed() {
        Broker broker = start("--rename-command", "XAUTOCLAIM", "");
        grant(List.of("~*", "+@all"));

        assertThatThrownBy(() -> broker.consume(App.STREAM, "group", "one")).hasMessageContaining("xautoclaim");
        assertThatThrownBy(broker::ping).hasMessageContainingAll("xautoclaim", "rename-command");
    }

    @Test
    void aServerWithNoScriptingIsNamedBeforeItIsUsed() {
        Broker broker = start("--rename-command", "EVAL", "", "--rename-command", "EVALSHA", "");
        grant(List.of("~*", "+@all"));

        broker.expectConsumers(1);

        assertThatThrownBy(broker::ping).hasMessageContainingAll("+eval +evalsha", "rename-command");
    }

    @Test
    void aPartnerThatLetsUsOnlyReadIsNoReasonToBeUnready() throws InterruptedException {
        Broker broker = start();
        grant(List.of("~partner::order +ping +eval +evalsha +xgroup +xinfo +xreadgroup +xack +xautoclaim +xrange"
                .split(" ")));
        admin.commands().xadd("partner::order", "data", "x");
        Mirror mirror = ((Mirror.Host) broker).mirror("partner::order:dlq:ledger", "ours");

        assertThatThrownBy(mirror::fingerprint).rootCause().hasMessageContaining("NOPERM");
        try (StreamConsumer consumer = ((CuttingConsumer.Host) broker)
                .consume("partner::order", "group", "one", new SizeLimit(100_000), true)) {
            assertThat(consumer.read(1, Duration.ZERO)).hasSize(1);
        }
        assertThatCode(broker::ping).doesNotThrowAnyException();
    }

    /** No Redis 6 can be embedded, so this one loses what its scripts would not find there. */
    @Test
    void anOldServerReportsItsVersion() throws IOException {
        start();
        String script = new ClassPathResource("io/protean/internal/redis/requirements.lua").getContentAsString(UTF_8);

        List<String> findings =
                admin.commands().eval("local redis = {pcall = redis.pcall}\n" + script, ScriptOutputType.MULTI);

        assertThat(findings).singleElement().asString().matches("<\\d+\\.\\d+\\.\\d+");
    }

    @Test
    @EnabledIfEnvironmentVariable(named = "PROTEAN_TEST_REDIS_SERVER", matches = ".+")
    void aReplicaOnRedis6IsNotReadyAndSaysWhy() {
        start();
        assumeTrue(admin.commands().info("server").contains("redis_version:6."), "needs Redis 6");
        grant(List.of("~*", "+@all"));

        try (LogRecords records = new LogRecords("io.protean", "protean");
                App app = startLedger()) {
            app.accountWith(1);
            App.eventually()
                    .until(() -> records.all().stream()
                            .anyMatch(entry -> entry.stackTrace().contains("is Redis 6.")));
            App.eventually().until(() -> app.http().get("/readyz").body().contains("is Redis 6."));

            assertThat(app.http().get("/readyz").statusCode()).isEqualTo(503);
            assertThat(records.all()).noneMatch(entry -> entry.stackTrace().contains("IndexOutOfBounds"));
        }
    }

    @Test
    void theManualsRulesSufficeForAnotherDatabase() throws Exception {
        start();
        grant(rulesInTheManual("A database other than 0"));

        try (ExternalRedis other = new ExternalRedis(url() + "/1", false, TIMEOUT)) {
            useEverything(other.broker());
        }
        assertThat(refusals()).isEmpty();
    }

    @Test
    void theManualsRulesSufficeForACluster() throws Exception {
        start(
                "--cluster-enabled",
                "yes",
                "--cluster-announce-ip",
                Loopback.ADDRESS,
                "--cluster-port",
                "" + Loopback.freePort());
        admin.commands().clusterAddSlots(IntStream.range(0, 16_384).toArray());
        App.eventually().until(() -> admin.commands().clusterInfo().contains("cluster_state:ok"));
        grant(rulesInTheManual("Redis Cluster"));

        try (ExternalRedis cluster = new ExternalRedis(url(), true, TIMEOUT)) {
            Broker broker = cluster.broker();
            useEverything(broker);
            broker.ping();
            assertThat(refusals()).isEmpty();

            grant(without("+xack", rulesInTheManual("Redis Cluster")));
            assertThatThrownBy(broker::ping).hasMessageContaining("+xack");
        }
    }

    @Test
    void theProviderNamesEachOfItsRulesThatIsMissing() throws IOException {
        start();
        List<String> rules = rulesInTheManual("The `redis` provider");
        RedisDatabase database = new RedisDatabase(
                new Cache("cache", "ledger", List.of()),
                new SharedConnection(connections.connections()),
                Duration.ofMinutes(1),
                () -> {});
        DatabaseProvider provider =
                new CheckedProvider(database, connections.connections(), database.keyPrefix(), true);
        grant(rules);
        assertThat(provider.isAlive()).isTrue();

        for (String rule : rules.subList(rulesInTheManual().size(), rules.size())) {
            grant(without(rule, rules));

            assertThatThrownBy(provider::isAlive).hasMessageContaining(rule);
        }
    }

    private Broker start(String... options) {
        server = new EmbeddedRedisServer(options);
        admin = new Redis(server);
        connections = new ExternalRedis(url(), false, TIMEOUT);
        return connections.broker();
    }

    private String url() {
        return "redis://ledger:secret@" + server.host() + ":" + server.port();
    }

    private App startLedger() {
        Map<String, String> servers = new HashMap<>(Servers.shared().postgres.newDatabase());
        servers.putAll(server.properties());
        return App.start(
                servers,
                "spring.data.redis.username=ledger",
                "spring.data.redis.password=secret",
                "spring.main.web-application-type=servlet",
                "management.endpoint.health.show-details=always",
                "protean.outbox.cleanup-interval=100ms",
                "protean.server.priority-lanes.enabled=true",
                "protean.server.stream-subscription.max-retries=0");
    }

    /** Takes each branch of each script that runs a command. */
    private void useEverything(Broker broker) throws Exception {
        broker.publish(App.STREAM, new Broker.Run("t", 0, 1, List.of(new byte[9 << 20])));
        Broker.Trim trim = new Broker.Trim(List.of("group"), List.of("group"), null, Instant.EPOCH);
        assertThat(broker.backlog(App.STREAM, "group")).hasValue(1);
        try (StreamConsumer first = broker.consume(App.STREAM, "group", "first");
                CuttingConsumer second = ((CuttingConsumer.Host) broker)
                        .consume(App.STREAM, "group", "second", new SizeLimit(100_000), true)) {
            first.read(1, Duration.ZERO);
            broker.trim(App.STREAM, trim);
            StreamConsumer.Entry entry = second.reclaim(null, 10).entries().get(0);
            try (InputStream whole = second.originalOf(entry).open().orElseThrow()) {
                assertThat(whole.readAllBytes().length).isEqualTo(9 << 20);
            }
            second.acknowledge(List.of(entry.id()));
        }
        broker.dropGroups(App.STREAM, "group");
        Mirror mirror = ((Mirror.Host) broker).mirror(App.STREAM + ":dlq", "ours");
        mirror.add(1, new byte[1]);
        assertThat(mirror.missing(mirror.ids(null).ids())).isEmpty();
        mirror.remove(List.of(1L));
        assertThat(mirror.fingerprint()).isEqualTo(new Mirror.Fingerprint(0, 0));
    }

    /** Lettuce tries to tell the server its name and version, and does without. */
    private List<Map<String, Object>> refusals() {
        return admin.commands().aclLog().stream()
                .filter(refusal -> !refusal.get("object").toString().startsWith("client|"))
                .toList();
    }

    private void grant(List<String> rules) {
        CommandArgs<String, String> arguments = new CommandArgs<>(StringCodec.UTF8);
        List.of("SETUSER", "ledger", "reset", "on", ">secret").forEach(arguments::add);
        rules.forEach(arguments::add);
        admin.commands().dispatch(CommandType.ACL, new StatusOutput<>(StringCodec.UTF8), arguments);
    }

    private static List<String> without(String rule, List<String> rules) {
        return rules.stream().filter(other -> !other.equals(rule)).toList();
    }

    /** Those that everybody needs, and then those in some rows of the table. */
    private static List<String> rulesInTheManual(String... rows) throws IOException {
        String manual = Files.readString(Path.of("..", "docs", "production.md"));
        int start = manual.indexOf("ACL SETUSER shop");
        StringBuilder rules = new StringBuilder(manual.substring(start, manual.indexOf("```", start)));
        for (String row : rows) {
            int at = manual.indexOf("| " + row + " |");
            rules.append(manual, at, manual.indexOf('\n', at));
        }
        return Pattern.compile("[+~][\\w:|*]+")
                .matcher(rules.toString().replace("~shop", "~ledger").replace("\\|", "|"))
                .results()
                .map(MatchResult::group)
                .toList();
    }
}
