package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.example.ledger.Account;
import com.example.ledger.Accounts;
import com.example.ledger.JournalEntry;
import com.example.ledger.LedgerApplication;
import com.example.ledger.Script;
import com.example.ledger.Tally;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.Subscriptions;
import io.protean.internal.delivery.status.SubscriptionStatus;
import io.protean.internal.memory.MemoryStorage;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.test.internal.Http;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.io.support.PropertiesLoaderUtils;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.support.TransactionTemplate;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** A running application, with shortcuts to the ledger's beans. */
record App(ConfigurableApplicationContext context) implements AutoCloseable {

    static final String STREAM = "ledger::account";

    /** Has a row for each thing that some subscription has yet to deal with. */
    static final String BACKLOG = """
        (select from protean_system.outbox where broker = 'default'
         union all select from protean_system.held_messages
                       where due_at is not null and (attempts > 0 or due_at < now() + interval '10 minutes')
             union all select from protean_system.replays where not finished
         union all select from protean_system.feeds f join protean_system.streams s on s.id = f.stream_id
                   where s.head > any (f.handled)) backlog
        """;

    static {
        // Boot sets logging up anew for each application, which is not safe while another one starts or runs.
        System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
    }

    /** Starts the ledger. Settings are {@code key=value}, and win over the servers' properties. */
    static App start(Map<String, String> servers, String... settings) {
        return start(List.of(LedgerApplication.class), servers, settings);
    }

    static App start(List<Class<?>> sources, Map<String, String> servers, String... settings) {
        return new App(new SpringApplication(sources.toArray(Class<?>[]::new)).run(arguments(servers, settings)));
    }

    static String[] arguments(Map<String, String> servers, String... settings) {
        Map<String, String> properties = new HashMap<>(Map.of(
                "spring.application.name", "ledger",
                "spring.main.web-application-type", "none",
                "spring.main.banner-mode", "off",
                "spring.main.register-shutdown-hook", "false",
                "spring.flyway.locations", "classpath:ledger/migration",
                // A new connection is dear, and most tests end before they have used ten.
                "spring.datasource.hikari.minimum-idle", "1",
                "server.address", "127.0.0.1",
                "server.port", "0"));
        properties.putAll(servers);
        for (String setting : settings) {
            properties.put(setting.substring(0, setting.indexOf('=')), setting.substring(setting.indexOf('=') + 1));
        }
        if (properties.keySet().stream().anyMatch(key -> key.startsWith("spring.data.redis."))) {
            // Commons Pool is on this class path for a few tests, and its presence would turn Lettuce's pool on.
            properties.putIfAbsent("spring.data.redis.lettuce.pool.enabled", "false");
        }
        return properties.entrySet().stream()
                .map(entry -> "--" + entry.getKey() + "=" + entry.getValue())
                .toArray(String[]::new);
    }

    /** Returns a setting that keeps only one library's auto-configurations out, of those that the tests do without. */
    static String excludingOnly(String library) {
        try {
            String all = PropertiesLoaderUtils.loadAllProperties("application.properties")
                    .getProperty("spring.autoconfigure.exclude");
            return "spring.autoconfigure.exclude="
                    + Stream.of(all.split(",", -1))
                            .filter(name -> name.contains(library))
                            .collect(Collectors.joining(","));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(40)).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(20));
    }

    boolean isInMemory() {
        return context.getBeanNamesForType(MemoryStorage.class).length > 0;
    }

    <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    Domain domain() {
        return bean(Domain.class);
    }

    <T> DomainRepository<T> repository(Class<T> type) {
        return domain().repositoryFor(type);
    }

    Accounts accounts() {
        return bean(Accounts.class);
    }

    Script script() {
        return bean(Script.class);
    }

    JdbcClient sql() {
        return bean(JdbcClient.class);
    }

    long count(String tableAndCondition) {
        return sql().sql("select count(*) from " + tableAndCondition)
                .query(Long.class)
                .single();
    }

    Http http() {
        return new Http(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
    }

    /** Runs code in a transaction of the application's own. */
    void transactional(Runnable work) {
        new TransactionTemplate(bean(PlatformTransactionManager.class)).executeWithoutResult(status -> work.run());
    }

    /** The bodies in the message log that mention a text, oldest first. */
    List<JsonNode> logged(String text) {
        List<String> bodies = isInMemory()
                ? bean(MemoryStorage.class).messages().stream()
                        .map(message -> new String(message.body(), UTF_8))
                        .toList()
                : sql().sql("select body from protean_system.messages order by position")
                        .query(String.class)
                        .list();
        return bodies.stream()
                .filter(body -> body.contains(text))
                .map(JsonMapper.shared()::readTree)
                .toList();
    }

    /** The logged events of one aggregate, each as its name and sequence id. */
    List<String> events(Object aggregateId) {
        return logged("-" + aggregateId + "\",\"traceparent").stream()
                .map(event -> event.at("/metadata/headers/type").asString().split("\\.", -1)[1] + " "
                        + event.at("/metadata/domain/sequence_id").asString())
                .toList();
    }

    DeadLetters deadLetters() {
        return bean(DeadLetters.class);
    }

    Subscriptions subscriptions() {
        return bean(Subscriptions.class);
    }

    /** Takes a new sample. */
    SubscriptionStatus statusOf(String subscription) {
        return bean(DomainRuntime.class).engine().status().sample().subscriptions().stream()
                .filter(status -> status.name().equals(subscription))
                .findFirst()
                .orElseThrow();
    }

    List<DeadLetter> awaitDeadLetters(int count) {
        return eventually().until(() -> deadLetters().list(0, 1000).items(), letters -> letters.size() == count);
    }

    /** Opens an account and makes deposits of 1, each in its own transaction. */
    String accountWith(int deposits) {
        String account = accounts().openNew();
        deposit(account, deposits);
        return account;
    }

    void deposit(String account, int times) {
        IntStream.range(0, times).forEach(i -> accounts().deposit(account, 1));
    }

    /** Deposits 1 for each note, each in its own transaction. */
    void deposit(String account, List<String> notes) {
        notes.forEach(note -> accounts().deposit(new Account.Deposit(account, 1, note)));
    }

    /** Deposits 1 for each note, all in one transaction, so that the events arrive as one batch. */
    void depositAtOnce(String account, List<String> notes) {
        transactional(() -> notes.forEach(note -> accounts().deposit(new Account.Deposit(account, 1, note))));
    }

    /** Waits until every subscription has dealt with everything that has committed. */
    void awaitIdle() {
        eventually()
                .until(() -> isInMemory() ? bean(DomainRuntime.class).engine().isIdle() : count(BACKLOG) == 0);
    }

    long tallied(String account) {
        return repository(Tally.class)
                .findById(account)
                .map(tally -> tally.deposits)
                .orElse(0L);
    }

    List<JournalEntry> journal(String account) {
        return repository(JournalEntry.class)
                .find(Q.where("account").exact(account).orderBy("id"))
                .items();
    }

    List<Long> journalledVersions(String account) {
        return journal(account).stream().map(entry -> entry.aggregateVersion).toList();
    }

    /** Waits until both subscriptions have applied an account's deposits, each once and in order. */
    void awaitHandledOnce(String account, int deposits) {
        eventually().untilAsserted(() -> {
            assertThat(tallied(account)).isEqualTo(deposits);
            assertThat(journalledVersions(account))
                    .isEqualTo(LongStream.rangeClosed(1, deposits).boxed().toList());
        });
    }

    @Override
    public void close() {
        context.close();
    }
}
