package io.protean.starter;

import static io.protean.starter.ErasureTest.placesOf;
import static io.protean.starter.PeopleApp.PATIENCE;
import static io.protean.starter.PeopleApp.forget;
import static io.protean.starter.PeopleApp.join;
import static io.protean.starter.PeopleApp.raise;
import static io.protean.starter.PeopleApp.scriptOf;
import static io.protean.starter.PeopleApp.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.people.People;
import io.protean.Erasure;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.context.Lifecycle;
import tools.jackson.databind.json.JsonMapper;

/** Erasure beside running handlers, other replicas and failures. */
@Servers.Needed
@Tag("slow")
class ErasureUnderWayTest {

    @Test
    void aRunningHandlerIsWaitedForAndWhatItStoresIsErased() {
        Map<String, String> servers = PeopleApp.fresh(Storage.STREAM);
        try (App app = PeopleApp.start(servers, "protean.server.subscriptions.Greeter.retry-delay=1h")) {
            CountDownLatch inHandler = new CountDownLatch(1);
            CountDownLatch mayGoOn = new CountDownLatch(1);
            scriptOf(app).inGreeter = event -> {
                inHandler.countDown();
                Threads.waitFor(mayGoOn);
                throw new IllegalStateException(event.email());
            };
            app.transactional(
                    () -> List.of("ann", "bob").forEach(person -> app.domain().process(join(person))));
            Threads.waitFor(inHandler);

            Erasure.Request request = app.bean(Erasure.class).forget(List.of("ann", "bob"));
            App.eventually()
                    .until(() -> request.progress()
                            .obstacle()
                            .orElse("")
                            .contains("the transaction of PostgreSQL's process"));
            mayGoOn.countDown();

            assertThat(request.await(PATIENCE)).isTrue();
            App.eventually().until(() -> app.count("protean_system.held_messages") == 2);
            assertThat(placesOf("-secret", servers)).isEmpty();
        }
    }

    @Test
    void messagesThatAWorkerHasInHandWithNoTransactionAreReadAgain() {
        Map<String, String> servers = PeopleApp.fresh(Storage.EVENT_STORE);
        try (App app = PeopleApp.start(servers, "protean.server.subscriptions.Greeter.max-retries=0")) {
            CountDownLatch betweenTransactions = new CountDownLatch(1);
            CountDownLatch mayGoOn = new CountDownLatch(1);
            AtomicBoolean first = new AtomicBoolean(true);
            scriptOf(app).inGreeter = event -> {
                if (first.getAndSet(false)) {
                    throw new IllegalStateException(event.email());
                }
            };
            scriptOf(app).afterFailure = () -> {
                betweenTransactions.countDown();
                Threads.waitFor(mayGoOn);
            };
            app.transactional(
                    () -> List.of("ann", "bob").forEach(person -> app.domain().process(join(person))));
            Threads.waitFor(betweenTransactions);

            forget(app, List.of("ann", "bob"));
            mayGoOn.countDown();

            App.eventually()
                    .untilAsserted(() -> assertThat(scriptOf(app).seen).contains("ann [ERASED]", "bob [ERASED]"));
            assertThat(placesOf("-secret", servers)).isEmpty();
        }
    }

    @Test
    void anotherReplicaNeitherUsesItsCachedAggregateNorSnapshotsOneThatItHadLoaded() {
        Map<String, String> servers = PeopleApp.fresh(Storage.EVENT_STORE);
        try (App worker = PeopleApp.start(servers);
                App api = PeopleApp.start(servers, "protean.server.enabled=false")) {
            // As on a replica that was frozen, nothing asks in the background.
            api.context().getBean("proteanMonitoringLifecycle", Lifecycle.class).stop();
            for (String person : List.of("ann", "bob")) {
                IntStream.range(0, 2).forEach(entry -> write(api, person, person + "-secret"));
            }
            CountDownLatch loaded = new CountDownLatch(1);
            CountDownLatch mayGoOn = new CountDownLatch(1);
            // It has made no statement, so nothing in the database shows it.
            scriptOf(api).inDiary = diary -> {
                loaded.countDown();
                Threads.waitFor(mayGoOn);
            };
            CompletableFuture<String> slow = Threads.start(() -> write(api, "ann", "slow"));
            Threads.waitFor(loaded);

            forget(worker, List.of("ann", "bob"));
            scriptOf(api).inDiary = diary -> {};

            assertThat(write(api, "bob", "next")).isEqualTo("[ERASED] [ERASED] next");
            mayGoOn.countDown();
            assertThat(slow.join()).endsWith("slow");
            assertThat(placesOf("-secret", servers)).isEmpty();
            assertThat(write(api, "ann", "next")).isEqualTo("[ERASED] [ERASED] slow next");
            assertThat(worker.count("protean_system.snapshots"))
                    .as("snapshots are taken again")
                    .isEqualTo(2);
        }
    }

    @Test
    void aRequestWaitsForAReplicaAndGoesOnWhereADeadOneHasStopped() {
        Map<String, String> servers = PeopleApp.fresh(Storage.EVENT_STORE);
        try (App api = PeopleApp.start(servers, "protean.server.enabled=false")) {
            IntStream.range(0, 3).forEach(entry -> write(api, "ann", "ann-secret"));
            api.domain().process(join("ann"));
            Erasure.Request request = api.bean(Erasure.class).forget("ann");
            assertThat(request.await(Duration.ofMillis(200))).isFalse();
            assertThat(request.progress().obstacle().orElseThrow()).contains("a replica that delivers");

            // The first replica rewrites the log, and goes while it waits for the cached aggregates.
            try (App first = PeopleApp.start(servers)) {
                App.eventually().until(() -> first.count("protean_system.erasers where epoch > 0") == 1);
            }
            assertThat(request.progress().isDone()).isFalse();
            // As if it had crashed a moment earlier, with the snapshots yet to be deleted.
            api.sql().sql("""
                    update protean_system.erasers set owner = 'dead', owned_until = now() + interval '1 second', epoch = epoch | 1;
                    insert into protean_system.erased_streams values ('people', 'people::diary-ann') on conflict do nothing;
                    insert into protean_system.snapshots (stream, shape, version, state) values ('people::diary-ann', 'any', 1, 'ann-secret')
                    """).update();

            try (App second = PeopleApp.start(servers)) {
                assertThat(request.await(PATIENCE)).isTrue();
                assertThat(placesOf("ann-secret", servers)).isEmpty();
                assertThat(second.count("protean_system.erasers where epoch % 2 = 0"))
                        .isOne();
            }
        }
    }

    /** A failover to a standby that lags does the same, and the eraser may see no error. */
    @Test
    void whatARestoreTakesBackOfARunningErasureIsErasedAgain() {
        Map<String, String> servers = PeopleApp.fresh(Storage.EVENT_STORE);
        try (App app = PeopleApp.start(servers)) {
            IntStream.range(0, 3).forEach(entry -> write(app, "ann", "ann-secret"));
            app.domain().process(join("ann"));
            addReplicaOfFirstRelease(app);
            Erasure.Request request = app.bean(Erasure.class).forget("ann");
            App.eventually()
                    .until(() -> request.progress().obstacle().orElse("").contains("an earlier version"));
            Backup backup = new Backup(servers);
            app.sql()
                    .sql("delete from %s where id = 'old'; delete from protean_system.replicas where id = 'old'"
                            .formatted(Backup.copyOf("protean_system.replicas")))
                    .update();
            App.eventually().until(() -> app.count("protean_system.erasers where epoch > 1") == 1);

            long lostEpoch = backup.restore(locked -> locked.sql("select epoch from protean_system.erasers")
                    .query(Long.class)
                    .single());

            assertThat(request.await(PATIENCE)).isTrue();
            assertThat(placesOf("ann-secret", servers)).isEmpty();
            assertThat(app.count("protean_system.erasers where epoch > " + lostEpoch))
                    .as("a replica that has missed the restore drops its cached aggregates too")
                    .isOne();
        }
    }

    @Test
    void aHookWhoseCommitWasLostRunsAgain() {
        try (App app = PeopleApp.start(PeopleApp.fresh(Storage.EVENT_STORE))) {
            List<String> hooked = new CopyOnWriteArrayList<>();
            scriptOf(app).inHook = subject -> {
                hooked.add(subject);
                if (subject.equals("bob")) {
                    app.sql()
                            .sql("update protean_system.erasure_subjects set hook_ran = false where subject = 'ann'")
                            .update();
                }
            };

            forget(app, List.of("ann", "bob"));

            assertThat(hooked).containsExactly("ann", "bob", "ann");
        }
    }

    @Test
    void aFailingHookIsTriedAgainWithItsWorkRolledBackAndHoldsUpNoOtherRequest() {
        Map<String, String> servers = PeopleApp.fresh(Storage.EVENT_STORE);
        try (App app = PeopleApp.start(servers)) {
            List.of("ann", "bob").forEach(person -> app.domain().process(join(person)));
            AtomicBoolean failing = new AtomicBoolean(true);
            scriptOf(app).inHook = subject -> {
                app.sql().sql("insert into greeted values (?)").param(subject).update();
                assertThat(failing.get() && subject.equals("ann"))
                        .as("The CRM is down")
                        .isFalse();
            };

            Erasure.Request ofAnn = app.bean(Erasure.class).forget(List.of("ann", "cy"));
            forget(app, "bob");
            App.eventually().until(() -> ofAnn.progress().obstacle().orElse("").contains("The CRM is down"));
            assertThat(placesOf("-secret", servers)).containsExactly("public.member");

            failing.set(false);
            app.sql().sql("update protean_system.erasures set due_at = now()").update();
            assertThat(ofAnn.await(PATIENCE)).isTrue();
            assertThat(app.sql()
                            .sql("select member from greeted")
                            .query(String.class)
                            .list())
                    .containsExactlyInAnyOrder("ann", "bob", "cy");
            assertThat(placesOf("-secret", servers)).isEmpty();
        }
    }

    @Test
    void anErasureWaitsForReplicasOfTheFirstReleaseAndSaysIfItsDeploymentLacksAMark() {
        try (App app = PeopleApp.start(PeopleApp.fresh(Storage.EVENT_STORE))) {
            addReplicaOfFirstRelease(app);
            Erasure.Request waiting = app.bean(Erasure.class).forget("ann");
            App.eventually()
                    .until(() -> waiting.progress().obstacle().orElse("").contains("an earlier version"));
            Erasure.Request fromNewer = app.bean(Erasure.class).forget("bob");
            app.sql()
                    .sql("update protean_system.erasures set marks = marks || '{Joined.phone}' where id = ?")
                    .param(fromNewer.id())
                    .update();

            app.sql()
                    .sql("delete from protean_system.replicas where id = 'old'")
                    .update();
            assertThat(waiting.await(PATIENCE)).isTrue();
            forget(app, "cy");
            assertThat(fromNewer.progress().isDone())
                    .as("it is left to the newer deployment")
                    .isFalse();

            app.sql()
                    .sql("update protean_system.erasures set due_at = now() - interval '11 minutes'")
                    .update();
            assertThatThrownBy(() -> fromNewer.await(PATIENCE))
                    .hasMessageContaining("has no @PersonalData Joined.phone");
        }
    }

    /** Another service may read the domain's own stream, and has no log to fetch an entry from. */
    @Test
    void anotherReaderOfTheStreamStillGetsEveryEventOfTheAggregateInOrder() {
        try (App app = PeopleApp.start(PeopleApp.fresh(Storage.STREAM));
                Redis redis = new Redis(Servers.shared().redis)) {
            app.subscriptions().pause("people.Greeter");
            List.of("ann", "bob").forEach(person -> app.domain().process(join(person)));
            IntStream.range(0, 250)
                    .forEach(number -> raise(app, number % 2 == 0 ? "ann" : "bob", new People.Nudged("x" + number)));
            App.eventually()
                    .until(() -> redis.bodies("people::member").size()
                            == app.count("protean_system.messages where kind = 'EVENT'"));
            Map<String, List<String>> before = idsByStream(redis);

            forget(app, "ann");

            assertThat(idsByStream(redis))
                    .allSatisfy((stream, ids) -> assertThat(ids)
                            .startsWith(before.get(stream).toArray(String[]::new))
                            .doesNotHaveDuplicates());
            assertThat(Everything.inRedis()).contains("bob-secret").doesNotContain("ann-secret");
        }
    }

    private static Map<String, List<String>> idsByStream(Redis redis) {
        return redis.bodies("people::member").stream()
                .map(body -> JsonMapper.shared().readTree(body).at("/metadata/headers"))
                .collect(Collectors.groupingBy(
                        headers -> headers.get("stream").asString(),
                        Collectors.mapping(headers -> headers.get("id").asString(), Collectors.toList())));
    }

    private static void addReplicaOfFirstRelease(App app) {
        app.sql().sql("""
        insert into protean_system.replicas (id, deployments, candidate, expires_at)
        select 'old', array_agg(id), false, now() + interval '1 hour' from protean_system.deployments
        """).update();
    }
}
