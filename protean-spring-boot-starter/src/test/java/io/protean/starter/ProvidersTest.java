package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import com.example.library.LibraryApplication;
import com.example.library.LibraryApplication.Book;
import com.example.library.LibraryApplication.Books;
import com.example.library.LibraryApplication.Reader;
import io.protean.DomainRepository;
import io.protean.Projections;
import io.protean.Q;
import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidStateException;
import io.protean.internal.memory.MemoryBroker;
import io.protean.internal.persistence.provider.MemoryDatabase;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.spi.Capability;
import io.protean.spi.DatabaseProvider;
import io.protean.spi.DatabaseSettings;
import io.protean.spi.ProviderFactory;
import io.protean.spi.Session;
import io.protean.test.TestEngine;
import io.protean.test.internal.TcpProxy;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.jdbc.core.simple.JdbcClient;

/** Databases and models as an application sets them up. */
@Servers.Needed
@ExtendWith(OutputCaptureExtension.class)
class ProvidersTest {
    private static final String CACHE = "protean.databases.cache.";

    /** Declares no more than a key-value store could. */
    static class Plain {
        static final AtomicInteger CLOSED = new AtomicInteger();

        @Bean
        ProviderFactory plain() {
            DatabaseProvider rows = new MemoryDatabase();
            return Specimens.factoryOf(settings -> new DatabaseProvider() {
                @Override
                public Set<Capability> capabilities() {
                    return Set.of(Capability.CRUD);
                }

                @Override
                public Session openSession() {
                    return rows.openSession();
                }

                @Override
                public boolean isAlive() {
                    return true;
                }

                @Override
                public void close() {
                    CLOSED.incrementAndGet();
                }
            });
        }
    }

    static class OwnServers {
        static volatile DataSource reporting;

        @Bean(defaultCandidate = false)
        DataSource reporting() {
            return reporting;
        }

        @Bean
        MemoryBroker ownBroker() {
            return new MemoryBroker(Clock.systemUTC());
        }
    }

    @Test
    @Tag("slow")
    void aCommitToRedisWhoseAnswerIsLostCountsOnceAndADeadConnectionIsReplaced() {
        try (Lines lines = new Lines();
                App app = App.start(
                        List.of(LibraryApplication.class),
                        Map.of(),
                        "protean.server.enabled=false",
                        "spring.data.redis.host=127.0.0.1",
                        "spring.data.redis.port=" + lines.redis.port(),
                        "spring.data.redis.timeout=2s",
                        CACHE + "provider=redis")) {
            DomainRepository<Reader> readers = app.repository(Reader.class);
            Reader zoe = new Reader();
            zoe.id = "zoe";
            readers.add(zoe);

            app.domain().inUnitOfWork(() -> {
                Reader reader = readers.get("zoe");
                if (reader.loans++ == 0) {
                    lines.redis.loseNextAnswer();
                }
                return reader;
            });
            assertThat(readers.get("zoe").loans).isOne();

            lines.redis.abandonConnections();
            App.eventually().ignoreExceptions().until(() -> readers.get("zoe").loans == 1);
        }
    }

    @Test
    void aSecondDataSourceAndABrokerBeanTakeThePlaceOfRedis() {
        OwnServers.reporting = Servers.dataSource(Servers.fresh());
        try (App app = App.start(
                List.of(LibraryApplication.class, OwnServers.class),
                serversWithBooks(),
                "spring.flyway.enabled=false",
                "spring.data.redis.port=1",
                CACHE + "provider=postgresql",
                CACHE + "data-source=reporting")) {
            app.bean(Books.class).add(new Book().lend("zoe"));

            TestEngine.of(app.domain()).awaitIdle();

            assertThat(JdbcClient.create(OwnServers.reporting)
                            .sql("select id || loans from reader")
                            .query(String.class)
                            .single())
                    .isEqualTo("zoe1");
        }
    }

    @Test
    void aWaitForAnEngineThatDoesNotRunFailsAndSaysWhy() {
        try (App app = start(serversWithBooks(), CACHE + "provider=memory", "protean.server.enabled=false")) {
            app.bean(Books.class).add(new Book().lend("zoe"));

            assertThatThrownBy(() -> TestEngine.of(app.domain()).awaitIdle(Duration.ofMillis(50)))
                    .hasMessageContaining("protean.server.enabled");
        }
    }

    @Test
    void aModelMapsAPlainAggregateOntoAnExistingTableInTheLogsTransaction() {
        try (App app = start(serversWithBooks(), CACHE + "provider=memory")) {
            Books books = app.bean(Books.class);
            UUID old = UUID.randomUUID();
            app.sql()
                    .sql(
                            "insert into legacy.books (book_no, title, status, room, shelf_row) values (?, 'Emma', 'A', 'Attic', 3)")
                    .param(old)
                    .update();

            assertThat(books.availableIn("attic"))
                    .extracting("id", "shelf")
                    .containsExactly(tuple(old, new LibraryApplication.Shelf("Attic", 3)));
            app.transactional(() -> books.get(old).lend("zoe"));

            assertThat(app.sql()
                            .sql(
                                    "select concat_ws(' ', status, revision, loans -> 0 ->> 'reader', bought) from legacy.books")
                            .query(String.class)
                            .single())
                    .isEqualTo("L 1 zoe 1999");
            Book stored = books.raw("select * from legacy.books where book_no = ?", old)
                    .get(0);
            assertThat(stored.loans.get(0).book).isSameAs(stored);
            assertThat(books.availableIn("attic")).isEmpty();
            assertThat(app.events(old)).containsExactly("Lent 1.1");

            app.sql()
                    .sql("alter table legacy.books add check (title <> 'refused')")
                    .update();
            stored.title = "refused";
            assertThatThrownBy(() -> books.add(stored.lend("max")))
                    .hasStackTraceContaining("violates check constraint");
            assertThatThrownBy(() -> app.transactional(() -> {
                        books.get(old).lend("ann");
                        books.count(Q.all());
                        throw new InvalidStateException("later");
                    }))
                    .hasMessage("later");
            assertThat(books.get(old).loans).hasSize(1);
            assertThat(app.events(old)).hasSize(1);

            books.add(new Book());
            assertThat(books.find(Q.where("status").gte("AVAILABLE").orderBy("status"))
                            .items())
                    .extracting(book -> book.status.name())
                    .containsExactly("AVAILABLE", "LENT");
            assertThatThrownBy(() -> books.find(Q.where("shelf.rom").exact("a")))
                    .hasMessageContaining("Did you mean 'shelf.room'?");
            assertThatThrownBy(() -> books.find(Q.where("loans").isNull()))
                    .hasMessageContaining("Book.loans, of type List, cannot be queried");
            assertThatThrownBy(() -> books.find(Q.where("shelf.row").contains("1")))
                    .hasMessageContaining("cannot be queried with CONTAINS");
            assertThatThrownBy(() -> books.find(Q.where("status").exact("LOST")))
                    .isInstanceOf(InvalidDataException.class);
            assertThatThrownBy(() -> books.deleteAll(Q.all())).hasMessageContaining("is an aggregate");
        }
    }

    @Test
    @Tag("slow")
    void redisIsACacheThatIsWarnedOfIsPartOfReadinessAndOutlastsAnOutage(CapturedOutput output) {
        try (TcpProxy line = new TcpProxy(
                        Servers.shared().redis.host(), Servers.shared().redis.port());
                Redis redis = new Redis(Servers.shared().redis);
                App app = start(
                        serversWithBooks(),
                        CACHE + "provider=redis",
                        CACHE + "time-to-live=5m",
                        CACHE + "url=redis://127.0.0.1:" + line.port(),
                        "protean.server.event-store-subscription.max-retries=0")) {
            DomainRepository<Reader> readers = app.repository(Reader.class);
            TestEngine engine = TestEngine.of(app.domain());
            Runnable ready = app.bean(DomainRuntime.class).serverChecks(true).get("database.cache");
            String key = "protean:rows:{library:cache}:reader:zoe";
            assertThat(output.getOut()).contains("The database 'cache' commits apart from the message log");

            app.bean(Books.class).add(new Book().lend("zoe"));
            engine.awaitIdle();
            assertThat(redis.commands().ttl(key)).isBetween(200L, 300L);

            line.cut();
            app.bean(Books.class).add(new Book().lend("zoe"));
            assertThatThrownBy(ready::run).hasMessageContaining("'cache' does not answer");
            App.eventually().atMost(Duration.ofMinutes(1)).until(() -> app.count("protean_system.held_messages") == 1);
            line.restore();
            engine.awaitIdle();
            ready.run();
            assertThat(readers.get("zoe").loans).isEqualTo(2);

            redis.commands().pexpire(key, 1);
            App.eventually().until(() -> readers.findById("zoe").isEmpty() && readers.count(Q.all()) == 0);
            app.bean(Projections.class).rebuild(Reader.class);
            engine.awaitIdle();
            assertThat(readers.get("zoe").loans).isEqualTo(2);
        }
    }

    @Test
    void aBeanIsAProviderThatIsAskedForNothingItHasNotDeclaredAndIsClosedOnce(CapturedOutput output) {
        int closed = Plain.CLOSED.get();
        try (App app = App.start(List.of(LibraryApplication.class, Plain.class), Map.of(), CACHE + "provider=tested")) {
            DomainRepository<Reader> readers = app.repository(Reader.class);
            app.bean(Books.class).add(new Book().lend("zoe"));
            TestEngine.of(app.domain()).awaitIdle();

            assertThat(readers.get("zoe").loans).isEqualTo(1);
            assertThatThrownBy(() -> readers.count(Q.all()))
                    .hasMessageContainingAll("'cache'", "does not declare FILTER, only [CRUD]");
            assertThatThrownBy(() -> readers.deleteAll(Q.all()))
                    .hasMessageContaining("does not declare BULK_OPERATIONS");
            assertThatThrownBy(() -> readers.raw("all")).hasMessageContaining("does not declare RAW_QUERIES");
            assertThatThrownBy(() -> app.bean(Projections.class).rebuild(Reader.class))
                    .hasMessageContaining("does not declare FILTER");
            assertThat(output.getOut()).contains("It has no transactions", "It checks no versions");
            app.domain().close();
        }
        assertThat(Plain.CLOSED).hasValue(closed + 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            protean.databases.other.provider=memory | names the database 'cache', which is not among protean.databases [other]
            protean.databases.cache.provider=absent | there is no such provider. Use one of [files, memory, postgresql, redis]
            protean.databases.cache.provider=postgresql | names no DataSource bean
            protean.databases.cache.provider=redis protean.databases.cache.ttl=5m | its provider takes [provider, time-to-live, url]
            protean.databases.cache.provider=redis protean.databases.cache.time-to-live=soon | time-to-live is 'soon'
            protean.databases.cache.provider=redis protean.databases.cache.time-to-live=300 | time-to-live is 300 with no unit
            protean.databases.cache.provider=memory protean.databases.default.provider=redis protean.databases.default.time-to-live=1h | holds an aggregate
            """)
    void aMistakeStopsStartup(String settings, String message) {
        assertThatThrownBy(() -> start(Map.of(), settings.split(" ", -1))).hasMessageContaining(message);
    }

    /** Is listed for the service loader, and fails as it would without its library. */
    public static class WithoutItsLibrary implements ProviderFactory {
        public WithoutItsLibrary() {
            throw new NoClassDefFoundError("com/example/absent/Client");
        }

        @Override
        public String name() {
            return "absent";
        }

        @Override
        public DatabaseProvider create(DatabaseSettings settings) {
            throw new AssertionError();
        }
    }

    private static Map<String, String> serversWithBooks() {
        Map<String, String> servers = Servers.fresh();
        Servers.sql(servers).sql("""
                create schema legacy;
                create type legacy.state as enum ('L', 'A');
                create table legacy.books (book_no uuid primary key, revision integer not null default 0, title varchar(50),
                    status legacy.state not null, room text, shelf_row smallint, loans jsonb, bought integer default 1999)
                """).update();
        return servers;
    }

    private static App start(Map<String, String> servers, String... settings) {
        Stream<String> defaults = Stream.of(
                "spring.application.name=library",
                "spring.flyway.enabled=false",
                "protean.server.default-subscription-type=event-store");
        return App.start(
                List.of(LibraryApplication.class),
                servers,
                Stream.concat(defaults, Stream.of(settings)).toArray(String[]::new));
    }
}
