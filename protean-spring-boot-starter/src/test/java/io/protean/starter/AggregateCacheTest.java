package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Level;
import com.example.cellar.CellarApplication;
import com.example.cellar.CellarApplication.Chalked;
import com.example.cellar.CellarApplication.JarsOn;
import com.example.cellar.CellarApplication.Labelled;
import com.example.cellar.CellarApplication.Note;
import com.example.cellar.CellarApplication.Shelf;
import com.example.cellar.CellarApplication.Stocked;
import com.example.cellar.CellarApplication.Take;
import com.example.cellar.CellarApplication.Visit;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.protean.CommandOptions;
import io.protean.Q;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.ObjectNotFoundException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.transaction.PlatformTransactionManager;
import org.springframework.transaction.TransactionDefinition;
import org.springframework.transaction.support.TransactionTemplate;

/** Two replicas share a database. Each test starts with an empty shelf, which the first replica has in its cache. */
@Servers.Needed
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class AggregateCacheTest {
    private static final String RETRY = "protean.server.version-retry.";

    private Map<String, String> servers;
    private App one;
    private App other;
    private String id;

    @BeforeAll
    void startReplicas() {
        servers = Servers.fresh();
        one = start();
        other = start();
    }

    @AfterAll
    void stopReplicas() {
        one.close();
        other.close();
    }

    @BeforeEach
    void buildShelf() {
        id = build(one);
    }

    @Test
    void aCommandReadsNeitherANewAggregateNorOneThatItHasLoadedBefore() {
        assertThat(readsOf(() -> stock(one, id, 1))).isZero();
        assertThat(readsOf(() -> stock(one, id, 1))).isZero();

        assertThat(readsOf(() -> stock(other, id, 1))).isOne();
        assertThat(readsOf(() -> assertThat(stock(other, id, 1)).isEqualTo(4))).isZero();
    }

    @Test
    @Tag("slow")
    void replicasThatTakeTurnsNeverBackOffAndSoonStopRunningHandlersTwice() {
        try (App patient = start(RETRY + "base-delay=1h", RETRY + "max-delay=1h")) {
            List<Long> seen = new ArrayList<>();
            Threads.elsewhere(() -> {
                for (int turn = 0; turn < 30; turn++) {
                    visit(turn % 2 == 0 ? patient : one, id, shelf -> seen.add(shelf.stock(1)));
                }
                return seen;
            });

            assertThat(replayed(id).jars).isEqualTo(30);
            assertThat(seen).as("one stale run on each replica").hasSize(32);
        }
    }

    @Test
    void aReplicaThatIsLeftAloneStopsReadingAgain() {
        stock(other, id, 1);
        stock(one, id, 1);
        assertThat(readsOf(() -> stock(one, id, 1))).isOne();

        IntStream.range(0, 10).forEach(turn -> stock(one, id, 1));

        assertThat(readsOf(() -> stock(one, id, 1))).isZero();
    }

    @Test
    void aStaleCopyLeavesTheOnlyRetryForARealConflict() {
        stock(other, id, 1);
        List<Long> seen = new ArrayList<>();
        double retried = retriesOf(one);

        visit(one, id, shelf -> {
            seen.add(shelf.jars);
            if (seen.size() == 2) {
                Threads.elsewhere(() -> stock(other, id, 1));
            }
            return shelf.stock(10);
        });

        assertThat(seen).containsExactly(0L, 1L, 2L);
        assertThat(replayed(id).jars).isEqualTo(12);
        assertThat(retriesOf(one)).isEqualTo(retried + 1);
    }

    @Test
    void withRetriesOffNoHandlerRunsTwice() {
        try (App once = start(RETRY + "max-retries=0")) {
            List<Long> seen = new ArrayList<>();
            for (int turn = 0; turn < 3; turn++) {
                visit(once, id, shelf -> seen.add(shelf.stock(1)));
                stock(other, id, 1);
            }

            assertThat(seen).containsExactly(1L, 3L, 5L);
        }
    }

    @Test
    void aRaceWithinOneReplicaIsAnOrdinaryConflict() {
        List<Long> seen = new ArrayList<>();

        assertThatThrownBy(() -> visit(one, id, shelf -> {
                    seen.add(shelf.jars);
                    Threads.elsewhere(() -> stock(one, id, 1));
                    return shelf.stock(10);
                }))
                .isInstanceOf(ExpectedVersionException.class);

        assertThat(seen).containsExactly(0L, 1L);
        assertThat(readsOf(() -> stock(one, id, 1))).isZero();
    }

    @Test
    void replicasThatRaceGiveEachCommandItsOwnTotal() {
        Queue<Long> totals = new ConcurrentLinkedQueue<>();

        Threads.inParallel(4, thread -> {
            int done = 0;
            for (int attempt = 0; attempt < 2000 && done < 25; attempt++) {
                try {
                    totals.add(stock(thread % 2 == 0 ? one : other, id, 1));
                    done++;
                } catch (ExpectedVersionException lostTwice) {
                    // The next attempt sends it again.
                }
            }
        });

        assertThat(totals)
                .containsExactlyInAnyOrderElementsOf(
                        LongStream.rangeClosed(1, 100).boxed().toList());
        assertThat(List.of(jarsOn(one, id), jarsOn(other, id), replayed(id).jars))
                .containsOnly(100L);
    }

    @Test
    void aStaleCopyRefusesNothingAndLeavesNoTrace() {
        stock(other, id, 5);
        double retried = retriesOf(one);

        try (LogRecords log = new LogRecords("protean.access", "protean.security", "protean.core.unit_of_work")) {
            assertThat(one.domain().<Long>process(new Take(id, 3))).isEqualTo(2);

            assertThat(log.named("access.handler")).hasSize(1);
            assertThat(log.all()).noneMatch(entry -> entry.level().isGreaterOrEqual(Level.WARN));
        }
        assertThat(retriesOf(one)).isEqualTo(retried);
    }

    @Test
    void aStaleCopyBreaksNoInvariantAndPermitsNothing() {
        stock(other, id, 5);
        assertThat(stock(one, id, -5)).isZero();

        String emptied = build(one);
        stock(one, emptied, 5);
        stock(other, emptied, -4);
        assertThatThrownBy(() -> one.domain().process(new Take(emptied, 3))).hasMessage("There are only 1 jars");
    }

    @Test
    void aRefusalOnACurrentCopyStandsAfterOneRun() {
        List<Long> seen = new ArrayList<>();

        assertThatThrownBy(() -> visit(one, id, shelf -> seen.add(shelf.jars) && shelf.take(1) > 0))
                .hasMessage("There are only 0 jars");

        assertThat(seen).hasSize(1);
    }

    @Test
    void aCommandThatAppendsNothingAnswersAndRemembersThePresentState() {
        stock(other, id, 5);
        CellarApplication.VISITOR.set(shelf -> "jars: " + shelf.jars);
        CommandOptions keyed = CommandOptions.defaults().withIdempotencyKey(id);

        assertThat(one.domain().<String>process(new Visit(id), keyed)).isEqualTo("jars: 5");
        stock(other, id, 1);
        assertThat(one.domain().<String>process(new Visit(id), keyed)).isEqualTo("jars: 5");
    }

    @Test
    void aCommandThatAppendsOnlyToAnotherAggregateChecksBoth() {
        String second = build(one);
        stock(other, id, 5);
        stock(other, second, 2);

        visit(one, id, shelf -> one.repository(Shelf.class).get(second).stock(shelf.jars));

        assertThat(replayed(second).jars).isEqualTo(7);
    }

    @Test
    void aSecondAggregateThatIsOnlyReadIsCurrent() {
        String second = build(one);
        stock(other, second, 2);

        visit(one, id, shelf -> shelf.stock(one.repository(Shelf.class).get(second).jars));

        assertThat(replayed(id).jars).isEqualTo(2);
    }

    @Test
    void whatCannotRunAgainUnseenGetsThePresentStateAtOnce() {
        List<Long> seen = new ArrayList<>();
        Runnable look = () -> seen.add(one.repository(Shelf.class).get(id).jars);
        List<Runnable> readers = List.of(
                look,
                () -> seen.add(jarsOn(one, id)),
                () -> one.transactional(look),
                () -> one.transactional(() -> visit(one, id, shelf -> seen.add(shelf.jars))),
                () -> one.domain()
                        .inUnitOfWork(() -> seen.add(one.repository(Shelf.class).get(id).jars)));

        for (Runnable reader : readers) {
            id = build(one);
            stock(other, id, 3);
            reader.run();
        }

        assertThat(seen).containsExactly(3L, 3L, 3L, 3L, 3L);
    }

    @Test
    void aReplicaThatIsFarBehindCatchesUp() {
        visit(
                other,
                id,
                shelf -> LongStream.range(0, 600).map(jar -> shelf.stock(1)).sum());

        assertThat(stock(one, id, 1)).isEqualTo(601);
    }

    @Test
    void aStaleCopyReachesNoDatabaseThatCommitsByItself() {
        stock(other, id, 5);
        one.repository(Note.class).add(note("keep " + id));

        visit(one, id, shelf -> {
            one.repository(Note.class).deleteAll(Q.where("id").exact((shelf.jars == 0 ? "keep " : "none ") + id));
            return shelf.stock(1);
        });

        assertThat(one.repository(Note.class).findById("keep " + id)).isPresent();
        assertThat(replayed(id).jars).isEqualTo(6);
    }

    @Test
    void aStaleCopyReachesNoTransactionInsideItsOwn() {
        String second = build(one);
        stock(other, id, 5);
        TransactionTemplate apart = new TransactionTemplate(one.bean(PlatformTransactionManager.class));
        apart.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);

        visit(
                one,
                id,
                shelf -> apart.execute(
                        status -> one.repository(Shelf.class).get(second).stock(shelf.stock(1))));

        assertThat(replayed(second).jars).isEqualTo(6);
    }

    @Test
    void aStaleCopyReachesNoTableThroughATransactionOfItsOwn() {
        one.sql().sql("create table counted (jars bigint)").update();
        stock(other, id, 5);
        TransactionTemplate apart = new TransactionTemplate(one.bean(PlatformTransactionManager.class));
        apart.setPropagationBehavior(TransactionDefinition.PROPAGATION_REQUIRES_NEW);

        visit(
                one,
                id,
                shelf -> apart.execute(status -> one.sql()
                        .sql("insert into counted values (?)")
                        .param(shelf.stock(1))
                        .update()));

        assertThat(one.sql().sql("select jars from counted").query(Long.class).list())
                .containsExactly(6L);
    }

    @Test
    void aStaleCopyReachesNoCommandThatItsHandlerSends() {
        stock(other, id, 5);

        try (LogRecords log = new LogRecords("protean.access")) {
            assertThat(visit(one, id, shelf -> one.domain().process(new Take(id, 2))))
                    .isEqualTo(3L);

            assertThat(log.named("access.handler")).hasSize(2).allMatch(entry -> entry.level() == Level.INFO);
        }
    }

    @Test
    void nothingThatACallerDoesToAnInstanceReachesTheNextOne() {
        List<String> labels = new ArrayList<>(List.of("jam"));
        Shelf kept = (Shelf) visit(one, id, shelf -> {
            shelf.happen(new Labelled(labels)).stock(2);
            shelf.jars = 100;
            return shelf;
        });
        labels.add("from the event");
        kept.labels.add("from the result");
        kept.stock(1000);
        for (int read = 0; read < 2; read++) {
            Shelf shelf = one.repository(Shelf.class).get(id);
            shelf.labels.add("from a read");
            shelf.jars++;
        }
        assertThatThrownBy(() -> one.transactional(() -> {
                    stock(one, id, 50);
                    throw new IllegalStateException("rolled back");
                }))
                .hasMessage("rolled back");

        assertThat(readsOf(() -> assertThat(visit(one, id, shelf -> shelf.stock(1) + " " + shelf.labels))
                        .isEqualTo("3 [jam]")))
                .isZero();
    }

    @Test
    void eventsOfAnInstanceFromOutsideTheTransactionAreNotMissed() {
        one.repository(Shelf.class).add(one.repository(Shelf.class).get(id).happen(new Stocked(4)));
        List<Long> seen = new ArrayList<>();

        visit(one, id, shelf -> seen.add(shelf.stock(1)));

        assertThat(seen).containsExactly(5L);
    }

    @Test
    void aStateThatCannotBeCopiedIsReadEachTimeAndOneWarningSaysWhy() {
        try (LogRecords log = new LogRecords("io.protean.internal.persistence.eventsourcing")) {
            visit(one, id, shelf -> shelf.happen(new Chalked("a")).id);

            for (int turn = 0; turn < 3; turn++) {
                assertThat(readsOf(() -> assertThat(visit(one, id, shelf -> {
                                    shelf.stock(1);
                                    return shelf.chalk.append("b").toString();
                                }))
                                .isEqualTo("ab")))
                        .isOne();
            }

            assertThat(log.named("is not cached"))
                    .singleElement()
                    .satisfies(entry -> assertThat(entry.message()).contains("Shelf", "StringBuilder", "Keep its"));
        }
    }

    @Test
    void hitsTakeASnapshotForEveryTenEvents() {
        List<Long> versions = new ArrayList<>();
        for (int turn = 0; turn < 35; turn++) {
            stock(one, id, 1);
            versions.addAll(one.sql()
                    .sql("select version from protean_system.snapshots where stream like '%' || ?")
                    .param(id)
                    .query(Long.class)
                    .list());
        }

        assertThat(versions.stream().distinct()).containsExactly(9L, 19L, 29L);
        assertThat(jarsOn(other, id)).isEqualTo(35);
    }

    /** Two transactions that saved them in the order of their loads could deadlock. */
    @Test
    void aTransactionSavesItsSnapshotsInTheOrderOfTheirStreams() {
        List<String> shelves =
                Stream.generate(() -> build(one)).limit(4).sorted().toList();
        shelves.forEach(shelf -> IntStream.range(0, 9).forEach(turn -> stock(one, shelf, 1)));

        one.transactional(() -> IntStream.of(2, 0, 3, 1)
                .forEach(index -> one.repository(Shelf.class).get(shelves.get(index))));

        assertThat(one.sql()
                        .sql(
                                "select substring(stream from '-(.*)') from protean_system.snapshots order by cmin::text::int")
                        .query(String.class)
                        .list())
                .containsSubsequence(shelves);
    }

    @Test
    void anAggregateThatWasLoadedFromItsSnapshotAloneIsCachedByItsNextCommit() {
        IntStream.range(0, 9).forEach(turn -> stock(one, id, 1));
        one.repository(Shelf.class).get(id);

        assertThat(readsOf(() -> stock(other, id, 1))).isOne();
        assertThat(readsOf(() -> assertThat(stock(other, id, 1)).isEqualTo(11))).isZero();
    }

    @Test
    void theLeastRecentlyUsedGoesFirst() {
        try (App small = start("protean.aggregate-cache-size=2")) {
            String first = build(small);
            String second = build(small);
            stock(small, first, 1);
            build(small);

            assertThat(readsOf(() -> stock(small, first, 1))).isZero();
            assertThat(readsOf(() -> stock(small, second, 1))).isOne();
        }
    }

    @Test
    void aSizeOfZeroTurnsItOff() {
        try (App off = start("protean.aggregate-cache-size=0")) {
            stock(off, id, 1);

            assertThat(readsOf(() -> stock(off, id, 1))).isOne();
        }
    }

    @Test
    void afterATruncationReadsFindWhatTheLogHas() {
        String gone = build(one);
        stock(one, id, 5);
        truncate();
        other.repository(Shelf.class).add(new Shelf(id).happen(new Stocked(7)));

        assertThat(jarsOn(one, id)).isEqualTo(7);
        assertThatThrownBy(() -> visit(one, gone, shelf -> shelf.jars)).isInstanceOf(ObjectNotFoundException.class);
    }

    @Test
    void afterATruncationAReplicaCanUseItsIdsAgain() {
        stock(one, id, 5);
        truncate();
        one.repository(Shelf.class).add(new Shelf(id));

        assertThat(stock(one, id, 1)).isOne();
    }

    @Test
    void aCopyThatIsAheadOfTheLogIsNotAppendedTo() {
        stock(one, id, 5);
        truncate();

        assertThatThrownBy(() -> stock(one, id, 1)).isInstanceOf(ObjectNotFoundException.class);
    }

    @Test
    void aCopyWhoseVersionNowStandsForAnotherEventIsNotAppendedTo() {
        stock(one, id, 5);
        truncate();
        other.repository(Shelf.class).add(new Shelf(id).happen(new Stocked(7)));

        assertThat(stock(one, id, 1)).isEqualTo(8);
    }

    /** A command's read may hold no lock and no connection, so a restore or a failover can come before its append. */
    @Test
    void aCommandWhoseAggregateIsRestoredUnderItRunsAgainOnWhatTheLogHas() {
        try (App uncached = start("protean.aggregate-cache-size=0")) {
            for (App app : List.of(other, uncached)) {
                for (int jars : List.of(2, 12)) {
                    for (boolean refilled : List.of(false, true)) {
                        String shelf = build(one);
                        IntStream.range(0, jars).forEach(jar -> stock(one, shelf, 1));
                        assertThat(stockThroughRestore(app, shelf, jars, refilled))
                                .isEqualTo(replayed(shelf).jars)
                                .isEqualTo(jars + (refilled ? 100 : 0));
                    }
                }
            }
        }
    }

    @Test
    void soDoesOneThatHasReadNothingButASnapshot() {
        try (App uncached = start("protean.aggregate-cache-size=0", "protean.snapshot-threshold=2")) {
            IntStream.range(0, 2).forEach(jar -> stock(one, id, 1));
            uncached.repository(Shelf.class).get(id);
            assertThat(one.count("protean_system.snapshots where version = 2 and stream like '%" + id + "'"))
                    .isOne();

            assertThat(stockThroughRestore(uncached, id, 2, false))
                    .isEqualTo(replayed(id).jars)
                    .isEqualTo(2);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"id = gen_random_uuid()", "body = replace(body, id::text, 'shelf-1')"})
    void anImportedEventWhoseRowHasAnotherIdThanItsBodyCanBeFollowed(String change) {
        stock(one, id, 5);
        one.sql().sql("""
                select protean_system.expand_rows(array_agg(position)) from protean_system.message_log where stream like :stream
                """).param("stream", "%" + id).query(row -> {});
        one.sql()
                .sql("update protean_system.message_log set " + change + " where stream like ? and kind = 'EVENT'")
                .param("%" + id)
                .update();

        assertThat(stock(other, id, 1)).isEqualTo(6).isEqualTo(replayed(id).jars);
    }

    /** Adds a jar, and takes the last event back once the handler has the shelf. Another event may then get its version. */
    private long stockThroughRestore(App app, String shelf, int lastVersion, boolean refilled) {
        AtomicBoolean first = new AtomicBoolean(true);
        Function<Shelf, Object> visitor = found -> {
            if (first.getAndSet(false)) {
                Threads.elsewhere(() -> {
                    one.sql()
                            .sql("""
                            with snapshots as (delete from protean_system.snapshots where stream like :stream),
                            undone as (
                                delete from protean_system.message_log where stream like :stream and stream_version = :version
                                returning position)
                            delete from protean_system.outbox where message in (table undone)
                            """)
                            .param("stream", "%" + shelf)
                            .param("version", lastVersion)
                            .update();
                    if (refilled) {
                        Shelf restored = one.repository(Shelf.class).get(shelf);
                        restored.stock(100);
                        one.repository(Shelf.class).add(restored);
                    }
                    return shelf;
                });
            }
            return found.stock(1);
        };
        return (Long) visit(app, shelf, visitor);
    }

    private App start(String... settings) {
        Stream<String> defaults = Stream.of(
                "spring.application.name=cellar",
                "protean.server.enabled=false",
                "protean.server.default-subscription-type=event-store",
                "protean.databases.notes.provider=memory",
                RETRY + "max-retries=1",
                RETRY + "base-delay=1ms");
        return App.start(
                List.of(CellarApplication.class, StatementRecorder.class),
                servers,
                Stream.concat(defaults, Stream.of(settings)).toArray(String[]::new));
    }

    private void truncate() {
        one.sql()
                .sql("truncate protean_system.message_log, protean_system.snapshots cascade")
                .update();
    }

    /** A read as of a time uses neither the cache nor a snapshot. */
    private Shelf replayed(String shelf) {
        return one.repository(Shelf.class).getAsOf(shelf, Instant.MAX);
    }

    private static String build(App app) {
        Shelf shelf = new Shelf(BankContract.newId());
        app.repository(Shelf.class).add(shelf);
        return shelf.id;
    }

    private static Object visit(App app, String shelf, Function<Shelf, Object> visitor) {
        CellarApplication.VISITOR.set(visitor);
        return app.domain().process(new Visit(shelf));
    }

    private static long stock(App app, String shelf, long jars) {
        return (Long) visit(app, shelf, found -> found.stock(jars));
    }

    private static long jarsOn(App app, String shelf) {
        return app.domain().<Long>dispatch(new JarsOn(shelf));
    }

    private static Note note(String text) {
        Note note = new Note();
        note.id = text;
        return note;
    }

    private static long readsOf(Runnable work) {
        return StatementRecorder.record(work).stream().filter("select"::equals).count();
    }

    private static double retriesOf(App app) {
        return app.bean(MeterRegistry.class).find("protean.handler.retried").counters().stream()
                .mapToDouble(Counter::count)
                .sum();
    }
}
