package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.bank.Wallet;
import com.example.ledger.Account;
import io.protean.CommandOptions;
import io.protean.History;
import io.protean.internal.model.message.Message;
import io.protean.internal.model.message.MessageFactory;
import io.protean.internal.postgres.connection.Schema;
import io.protean.internal.postgres.schema.SchemaMigration;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.EngineStorage;
import io.protean.internal.support.context.Baggage;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.RaisedEvent;
import io.protean.internal.support.context.Tenants;
import io.protean.internal.support.context.TraceParent;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** The two forms of a row of the log, and the way from one to the other during an upgrade. */
@Servers.Needed
@Tag("slow")
class CompactLogTest {

    private static final String COMPACT_ROWS = "protean_system.message_log where body is null";
    private static final String MESSAGES = """
        select concat_ws(' ', position, id, created_at, kind, type, stream, stream_version, correlation_id, causation_id, body)
        from protean_system.messages order by position
        """;
    private static final String OLDER_REPLICA_STARTS =
            "select protean_system.register_subscription('ledger.Old', false, '{}', true, 1, 'old', '{}')";
    private static final String OLDER_REPLICA_BEATS =
            "insert into protean_system.replicas (id, deployments, candidate, expires_at) values ('old', '{}', false, 'infinity')";
    private static final String A_MINUTE_PASSES = "update protean_system.log_format set full_until = '-infinity'";
    private static final String[] TEXTS = {
        null,
        null,
        "plain",
        "plain",
        "Zoë's, (50%s)",
        "a\"b",
        "back\\slash",
        "new\nline",
        "\uD83D\uDE00",
        " ",
        "NULL",
        ""
    };

    private final Map<String, String> servers = Servers.fresh();
    private final JdbcTemplate owner = new JdbcTemplate(Servers.dataSource(servers));

    @Test
    void aCommandAndItsEventShareOneRowWhichRepeatsNoMetadata() {
        try (App app = App.start(servers)) {
            String account = app.accounts().openNew();
            app.accounts()
                    .deposit(
                            new Account.Deposit(account, 1, "only"),
                            CommandOptions.defaults().withActor("teller"));

            assertThat(owner.queryForList(
                            "select m::text from protean_system.message_log m where m::text like '%only%'",
                            String.class))
                    .singleElement()
                    .asString()
                    .containsOnlyOnce("teller")
                    .doesNotContain("specversion");
            assertThat(owner.queryForList("select type from protean_system.messages order by position", String.class))
                    .containsExactly("Ledger.Open.v1", "Ledger.Deposit.v1", "Ledger.Deposited.v1");
            app.awaitHandledOnce(account, 1);
        }
    }

    @Test
    void anyMessageComesBackByteForByteInEitherForm() {
        Random random = new Random(20);
        List<String> written = new ArrayList<>();
        try (App app = App.start(servers, "protean.server.enabled=false")) {
            MessageFactory factory = app.bean(DomainRuntime.class).path().messages();
            for (int transaction = 0; transaction < 300; transaction++) {
                List<Message> messages = randomMessages(factory, random);
                app.transactional(() -> app.bean(EngineStorage.class).log().append(messages));
                messages.forEach(message -> written.add(new String(message.body(), UTF_8)));
            }

            assertThat(owner.queryForList("select body from protean_system.messages order by position", String.class))
                    .isEqualTo(written);
            assertThat(app.count(COMPACT_ROWS + " and command_id is not null")).isGreaterThan(20);
            assertThat(app.count(COMPACT_ROWS + " and kind = 'COMMAND'")).isGreaterThan(20);
            assertThat(app.count("protean_system.message_log where body is not null"))
                    .isGreaterThan(20);
        }
        List<String> before = owner.queryForList(MESSAGES, String.class);

        owner.execute("call protean_system.expand_log()");

        assertThat(owner.queryForList(MESSAGES.replace("messages", "message_log"), String.class))
                .isEqualTo(before);
    }

    @Test
    void aHistoryIsPagedBetweenACommandAndItsEventAndAcrossBothForms() {
        try (App app = BankContract.startBank(servers, "protean.server.enabled=false")) {
            app.repository(Wallet.class).add(new Wallet("w"));
            List<String> expected = new ArrayList<>(List.of("Opened"));
            for (int credit = 0; credit < 60; credit++) {
                owner.update("update protean_system.log_format set compact = ?", credit % 7 != 0);
                app.domain().process(new Wallet.Credit("w", 1, null, null));
                expected.addAll(List.of("Credit", "Credited"));
            }
            History.Selection history = app.bean(History.class).of(Wallet.class, "w");

            assertThat(history.stream().map(CompactLogTest::nameOf)).isEqualTo(expected);
            assertThat(history.newestFirst().stream()
                            .map(entry -> entry.metadata().id()))
                    .doesNotHaveDuplicates()
                    .hasSize(121);
            assertThat(history.newestFirst().page(1, 3).items())
                    .map(CompactLogTest::nameOf)
                    .containsExactly("Credit", "Credited", "Credit");
            assertThat(history.commands().page(0, 1).total()).isEqualTo(60);
        }
    }

    @Test
    void anUpgradeRewritesNothingAndRowsStayFullUntilNoOlderReplicaIsLeft() {
        StoredData.migrate(servers, 1);
        owner.execute(OLDER_REPLICA_STARTS + "; " + OLDER_REPLICA_BEATS);
        String files = """
            select string_agg(relname || relfilenode, ' ' order by relname) from pg_class
            where relname like 'message\\_log%' and relkind in ('r', 'i')
            """;
        String filesBefore = owner.queryForObject(files, String.class);

        try (App app = App.start(servers, "protean.outbox.cleanup-interval=1h")) {
            assertThat(owner.queryForObject(files, String.class)).isEqualTo(filesBefore);
            App.eventually().until(() -> app.count("protean_system.replicas") == 2);
            owner.execute(A_MINUTE_PASSES);
            review(app);
            String account = app.accountWith(2);
            assertThat(app.count("protean_system.message_log where body is not null"))
                    .isEqualTo(5);

            owner.execute("delete from protean_system.replicas where id = 'old'");
            review(app);
            app.deposit(account, 1);
            assertThat(app.count(COMPACT_ROWS)).as("it may only be restarting").isZero();

            owner.execute(A_MINUTE_PASSES);
            review(app);
            app.deposit(account, 1);
            assertThat(app.count(COMPACT_ROWS)).isOne();
            app.awaitHandledOnce(account, 4);
        }
    }

    @Test
    void anOlderReplicaThatStartsLateFindsFullRowsEvenOfACommitThatWasUnderWay() {
        try (App app = App.start(servers)) {
            String account = app.accountWith(2);
            MessageFactory factory = app.bean(DomainRuntime.class).path().messages();
            CountDownLatch appended = new CountDownLatch(1);
            CountDownLatch mayCommit = new CountDownLatch(1);
            CompletableFuture<?> slow = Threads.start(() -> {
                app.transactional(() -> {
                    Message command = factory.command(new Account.Deposit("slow", 1, null), MessageContext.NONE);
                    app.bean(EngineStorage.class).log().append(List.of(command));
                    appended.countDown();
                    Threads.waitFor(mayCommit);
                });
                return true;
            });
            Threads.waitFor(appended);

            CompletableFuture<?> start = Threads.start(() -> owner.queryForList(OLDER_REPLICA_STARTS));
            App.eventually()
                    .until(() -> app.count("pg_locks where mode = 'ShareRowExclusiveLock' and not granted") == 1);
            CompletableFuture<?> later = Threads.start(() -> app.accounts().deposit(account, 1));
            App.eventually().until(() -> app.count("pg_locks where mode = 'RowExclusiveLock' and not granted") == 1);
            mayCommit.countDown();
            CompletableFuture.allOf(slow, start, later).join();
            app.deposit(account, 1);

            assertThat(app.count(COMPACT_ROWS)).isZero();
            assertThat(app.count("protean_system.message_log")).isEqualTo(10);
            app.awaitHandledOnce(account, 4);
        }
    }

    @Test
    void aTransactionWhoseSnapshotIsOlderThanThatStartWritesFullRowsToo() {
        try (App app = App.start(servers, "protean.server.enabled=false")) {
            String account = app.accounts().openNew();
            TransactionTemplate strict = new TransactionTemplate(app.bean(PlatformTransactionManager.class));
            strict.setIsolationLevel(TransactionDefinition.ISOLATION_REPEATABLE_READ);

            strict.executeWithoutResult(status -> {
                app.deposit(account, 1);
                owner.execute(OLDER_REPLICA_STARTS);
            });

            assertThat(app.count(COMPACT_ROWS)).isZero();
            assertThat(app.count("protean_system.message_log")).isEqualTo(3);
        }
    }

    @Test
    void anOlderReplicaThatWakesFromAFreezeGetsFullRowsToo() {
        try (App app = App.start(servers, "protean.outbox.cleanup-interval=1s")) {
            app.accountWith(2);
            assertThat(app.count(COMPACT_ROWS)).isEqualTo(3);

            owner.execute(OLDER_REPLICA_BEATS);

            App.eventually().until(() -> app.count(COMPACT_ROWS) == 0);
        }
    }

    @Test
    void anOlderReplicaIsToldWhatToDoAboutALongCompactLog() {
        try (App app = App.start(servers)) {
            String account = app.accountWith(1);
            owner.execute("select setval('protean_system.message_log_position_seq', 2000002)");
            app.deposit(account, 1);

            assertThatThrownBy(() -> owner.execute(OLDER_REPLICA_STARTS))
                    .rootCause()
                    .hasMessageContainingAll("A later version of Protean", "call \"protean_system\".expand_log()");

            owner.execute("call protean_system.expand_log()");
            owner.execute(OLDER_REPLICA_STARTS);
            review(app);
            app.deposit(account, 1);
            assertThat(app.count(COMPACT_ROWS)).isZero();
        }
    }

    @Test
    void anUpgradeThatCannotLockTheLogLetsWritersPassAndSaysWhy() throws SQLException {
        StoredData.migrate(servers, 2);
        try (Connection dump = Servers.dataSource(servers).getConnection()) {
            dump.setAutoCommit(false);
            dump.createStatement().execute("select from protean_system.message_log");
            CompletableFuture<?> upgrade = Threads.start(() -> {
                owner.execute(SchemaMigration.script(new Schema("protean_system"), 3));
                return true;
            });
            App.eventually()
                    .until(() -> !owner.queryForList("select pid from pg_locks where not granted")
                            .isEmpty());

            owner.execute("""
                insert into protean_system.message_log (id, created_at, delivered, kind, type, body)
                values (gen_random_uuid(), now(), false, 'COMMAND', 'Old.v1', '{}')
                """);

            assertThat(upgrade).isNotDone();
            assertThatThrownBy(upgrade::join).rootCause().hasMessageContainingAll("could not lock", "pg_dump");
        }
    }

    private static void review(App app) {
        assertThat(app.bean(EngineStorage.class).log().reviewFormat(100)).isFalse();
    }

    private static String nameOf(History.Entry entry) {
        return entry.message().getClass().getSimpleName();
    }

    private static List<Message> randomMessages(MessageFactory factory, Random random) {
        List<Message> messages = new ArrayList<>();
        for (int commands = 1 + random.nextInt(2); commands > 0; commands--) {
            Account account = new Account("a-" + text(random), null);
            String stream = App.STREAM + "-" + account.id();
            // The second text looks like the start of the metadata.
            String note = random.nextInt(5) == 0 ? ",\"metadata\":{\"headers\":{\"id\":\"" : text(random);
            Account.Deposit deposit = new Account.Deposit(account.id(), 1, note);
            Message command = factory.command(deposit, randomContext(random));
            if (random.nextInt(5) == 0) {
                command = factory.scheduledCommand(deposit, command.metadata());
            }
            messages.add(command.inHistoryOf(
                    switch (random.nextInt(8)) {
                        case 0 -> List.of();
                        case 1 -> List.of(stream, "ledger::basket-1");
                        case 2 -> List.of("ledger::basket-1");
                        default -> List.of(stream);
                    }));
            int events = random.nextInt(4);
            for (int number = 1; number <= events; number++) {
                MessageContext caused =
                        command.metadata().handlingContext(command.metadata().originStream());
                MessageContext context = switch (random.nextInt(10)) {
                    case 0 -> randomContext(random);
                    case 1 -> caused.withActor("other");
                    case 2 -> caused.withPriority(7);
                    case 3 -> caused.withCorrelationId("other");
                    default -> caused;
                };
                RaisedEvent event =
                        new RaisedEvent(new Account.Deposited(account.id(), random.nextInt(2), note), context, 0);
                messages.add(factory.event(event, account, random.nextInt(100), number));
            }
        }
        return messages;
    }

    private static MessageContext randomContext(Random random) {
        TraceParent trace = random.nextBoolean()
                ? null
                : new TraceParent(
                        "%032x".formatted(random.nextLong()),
                        "%016x".formatted(random.nextLong()),
                        random.nextBoolean());
        String tenant = text(random);
        Baggage baggage = Baggage.NONE.withTenant(
                random.nextBoolean() && tenant != null && Tenants.isValid(tenant) ? tenant : null);
        for (String name : List.of("time", "attributes", "a.b")) {
            String value = text(random);
            if (random.nextInt(3) == 0 && value != null && Baggage.isValid(name, value)) {
                baggage = baggage.with(Map.of(name, value));
            }
        }
        return new MessageContext(
                text(random),
                text(random),
                text(random),
                random.nextInt(3) * 50 - 50,
                text(random),
                trace,
                null,
                baggage,
                true,
                true);
    }

    /** Most are plain, or hardly a row would be compact. */
    private static String text(Random random) {
        return TEXTS[random.nextInt(random.nextInt(4) == 0 ? TEXTS.length : 5)];
    }
}
