package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.helpdesk.Conversation;
import com.example.helpdesk.Helpdesk;
import com.example.helpdesk.Issue;
import com.example.ledger.Tally;
import io.protean.CommandOptions;
import io.protean.Projections;
import io.protean.Tenant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.context.Lifecycle;

@Servers.Needed
class WatchTest {

    /** What a listener has been told. */
    private static final class Heard implements Consumer<Projections.Change> {
        final Set<String> ids = ConcurrentHashMap.newKeySet();
        final AtomicInteger toldToReadAgain = new AtomicInteger();

        @Override
        public void accept(Projections.Change change) {
            toldToReadAgain.addAndGet(change.mustReadAgain() ? 1 : 0);
            ids.addAll(change.aggregateIds());
        }

        void awaitDepositOn(App app) {
            String account = app.accountWith(1);
            App.eventually().until(() -> ids.contains(account));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"STREAM", "EVENT_STORE"})
    @Tag("slow")
    void aReplicaThatOnlyWritesIsToldOfEachCommitOnceItCanBeRead(Storage storage) {
        Map<String, String> servers = storage.fresh();
        Map<String, Long> seen = new ConcurrentHashMap<>();
        Set<String> categories = ConcurrentHashMap.newKeySet();
        try (App worker = App.start(servers);
                App api = App.start(servers, "protean.server.enabled=false")) {
            worker.awaitHandledOnce(worker.accountWith(1), 1);
            try (var watch = api.bean(Projections.class)
                    .watch(
                            Tally.class,
                            change -> change.aggregates().forEach(source -> {
                                categories.add(source.category());
                                seen.put(source.id(), api.tallied(source.id()));
                            }))) {
                Map<String, Long> expected = Stream.generate(() -> api.accountWith(3))
                        .limit(20)
                        .collect(Collectors.toMap(id -> id, id -> 3L));

                App.eventually().untilAsserted(() -> assertThat(seen).containsAllEntriesOf(expected));
                assertThat(categories).containsExactly(App.STREAM);
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"MEMORY, async", "MEMORY, sync", "EVENT_STORE, async", "EVENT_STORE, sync"})
    @Tag("slow")
    void neitherARollbackNorAnotherHandlerIsToldAndNothingAfterTheEnd(Storage storage, String processing) {
        try (App app = App.start(
                storage.fresh(),
                "protean.event-processing=" + processing,
                "protean.server.subscriptions.Tallies.max-retries=0")) {
            Heard closed = new Heard();
            Heard heard = new Heard();
            app.bean(Projections.class).watch(Tally.class, closed).close();
            app.bean(Projections.class).watch(Tally.class, heard);
            String refused = app.accounts().openNew();
            app.script().inProjector =
                    (event, metadata) -> assertThat(event.note()).isNull();

            if (processing.equals("sync")) {
                assertThatThrownBy(() -> app.depositAtOnce(refused, Arrays.asList(null, "no")))
                        .isInstanceOf(AssertionError.class);
            } else {
                app.deposit(refused, List.of("no"));
            }
            app.awaitIdle();
            heard.awaitDepositOn(app);

            assertThat(heard.ids).hasSize(1);
            assertThat(closed.ids).isEmpty();
        }
    }

    @Test
    void aListenerThatHangsHoldsNothingUpAndIsToldToReadAgainOnceItHasMissedTooMuch() {
        try (App app = App.start(Map.of())) {
            CountDownLatch mayGoOn = new CountDownLatch(1);
            Heard slow = new Heard();
            Heard quick = new Heard();
            app.bean(Projections.class).watch(Tally.class, slow.andThen(change -> Threads.waitFor(mayGoOn)));
            app.bean(Projections.class).watch(Tally.class, quick);
            slow.awaitDepositOn(app);
            slow.toldToReadAgain.set(0);

            for (int portion = 0; portion < 3; portion++) {
                IntStream.range(0, 400).forEach(number -> app.accountWith(1));
                quick.awaitDepositOn(app);
            }
            assertThat(slow.ids).hasSize(1);
            mayGoOn.countDown();

            App.eventually().until(() -> slow.toldToReadAgain.get() == 1);
        }
    }

    @Test
    void aListenerThatHasThrownIsToldToReadAgainWithTheNextChange() {
        try (App app = App.start(Map.of())) {
            Heard heard = new Heard();
            app.bean(Projections.class)
                    .watch(
                            Tally.class,
                            heard.andThen(change -> assertThat(heard.ids).hasSizeGreaterThan(1)));
            heard.awaitDepositOn(app);
            assertThat(heard.toldToReadAgain).hasValue(0);

            heard.awaitDepositOn(app);

            assertThat(heard.toldToReadAgain).hasValue(1);
        }
    }

    @Test
    @Tag("slow")
    void whateverMayHaveLostANoticeHasTheListenerReadAgain() {
        Map<String, String> servers = Storage.EVENT_STORE.fresh();
        try (App api = App.start(servers, "protean.server.enabled=false");
                App worker = App.start(servers)) {
            worker.awaitHandledOnce(worker.accountWith(1), 1);
            Heard heard = new Heard();
            api.bean(Projections.class).watch(Tally.class, heard);
            heard.awaitDepositOn(api);
            assertThat(heard.toldToReadAgain).hasValue(0);
            Map<String, Runnable> losses = new LinkedHashMap<>();
            losses.put(
                    "a watch that ran out",
                    () -> api.sql()
                            .sql("update protean_system.watched_projectors set until = now()")
                            .update());
            losses.put(
                    "a crash of the database",
                    () -> api.sql()
                            .sql("truncate protean_system.watched_projectors, protean_system.commit_notices")
                            .update());
            losses.put("a replica that goes with a notice in hand", () -> {
                worker.context()
                        .getBean("proteanMonitoringLifecycle", Lifecycle.class)
                        .stop();
                worker.awaitHandledOnce(worker.accountWith(1), 1);
                worker.close();
            });

            losses.forEach((loss, cause) -> {
                heard.toldToReadAgain.set(0);
                cause.run();
                App.eventually().alias(loss).until(() -> heard.toldToReadAgain.get() > 0);
            });
        }
    }

    @Test
    void aTenantsListenerHearsOfNoOtherTenant() {
        try (App app = HelpdeskApp.start(Storage.EVENT_STORE.fresh(), List.of())) {
            Set<String> ofAcme = ConcurrentHashMap.newKeySet();
            Set<String> ofAll = ConcurrentHashMap.newKeySet();
            Projections projections = app.bean(Projections.class);
            Tenant.run(
                    "acme",
                    () -> projections.watch(
                            Conversation.class,
                            change -> change.aggregates()
                                    .forEach(source -> ofAcme.add(source.tenant() + " as " + Tenant.current()))));
            projections.watch(
                    Conversation.class, change -> change.aggregates().forEach(source -> ofAll.add(source.tenant())));

            for (String tenant : List.of("globex", "acme")) {
                app.bean(Helpdesk.class)
                        .comment(
                                new Issue.Comment("issue", "text"),
                                CommandOptions.defaults().withTenant(tenant));
                App.eventually().until(() -> ofAll.contains(tenant));
            }

            App.eventually().untilAsserted(() -> assertThat(ofAcme).containsExactly("acme as Optional[acme]"));
        }
    }
}
