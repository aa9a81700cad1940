package io.protean.starter;

import static io.protean.starter.PeopleApp.PATIENCE;
import static io.protean.starter.PeopleApp.forget;
import static io.protean.starter.PeopleApp.join;
import static io.protean.starter.PeopleApp.raise;
import static io.protean.starter.PeopleApp.scriptOf;
import static io.protean.starter.PeopleApp.write;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.example.people.People;
import io.protean.CommandOptions;
import io.protean.DeadLetter;
import io.protean.Erasure;
import io.protean.History;
import io.protean.Projections;
import io.protean.Tenant;
import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidStateException;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import tools.jackson.databind.JsonNode;

/** Each person's values have that person's id and "-secret" in them. */
@Servers.Needed
class ErasureTest {

    private static final CommandOptions KEYED = CommandOptions.defaults().withIdempotencyKey("once");

    @Test
    @Tag("slow")
    void nothingOfThePersonIsLeftInTheDatabaseOrInRedisAndNothingElseIsLost() throws InterruptedException {
        Map<String, String> servers = PeopleApp.fresh(Storage.STREAM);
        try (App app = PeopleApp.start(
                        servers,
                        "people.leads=true",
                        "protean.server.subscriptions.Greeter.max-retries=0",
                        "protean.server.subscriptions.Greeter.hold-aggregate=true");
                Redis redis = new Redis(Servers.shared().redis)) {
            scriptOf(app).inGreeter = event -> {
                throw new IllegalStateException(
                        "Bounced",
                        new IllegalArgumentException(event.email().toUpperCase(Locale.ROOT) + "\n" + event.email()));
            };
            app.subscriptions().pause("people.Readings");
            for (String person : List.of("ann", "bob")) {
                fillEveryPlace(app, person);
                redis.add("crm::lead", "{\"person_id\":\"%1$s\",\"phone_number\":\"%1$s-secret\"}".formatted(person));
            }
            app.awaitDeadLetters(4);
            Set<String> everywhere = Set.of(
                    "public.member",
                    "protean_system.message_log",
                    "protean_system.snapshots",
                    "protean_system.held_messages",
                    "protean_system.dead_letters",
                    "protean_system.early_events",
                    "protean_system.processes",
                    "protean_system.idempotency_keys",
                    "people::diary",
                    "people::member:dlq",
                    "crm::lead",
                    "crm::lead:dlq:people");
            App.eventually()
                    .untilAsserted(
                            () -> assertThat(placesOf("ann-secret", servers)).containsAll(everywhere));
            List<JsonNode> ofBob = app.logged("bob-secret");
            int messages = app.logged("").size();

            Erasure.Request request = forget(app, "ann");

            // The other service's own stream is out of reach.
            assertThat(placesOf("ann-secret", servers)).containsExactly("crm::lead");
            assertThat(placesOf("ANN-SECRET", servers)).isEmpty();
            App.eventually()
                    .untilAsserted(
                            () -> assertThat(placesOf("bob-secret", servers)).containsAll(everywhere));
            assertThat(app.logged("bob-secret")).hasSameSizeAs(ofBob);
            assertThat(app.logged("")).as("with the hook's event and its fact").hasSize(messages + 2);
            assertThat(app.count("protean_system.erasure_subjects")).isZero();
            assertThat(request.progress().rewritten()).isGreaterThan(10);
            assertThat(app.deadLetters().list(0, 10).items())
                    .filteredOn(letter -> letter.cause().contains(Erasure.ERASED))
                    .hasSize(2)
                    .anySatisfy(letter -> assertThat(letter.cause())
                            .startsWith("java.lang.IllegalStateException: [ERASED]\n")
                            .contains("Caused by: java.lang.IllegalArgumentException: [ERASED]", "People$Greeter.on("));
            assertThat(redis.bodies("people::member:dlq")).hasSize(2);
            assertEverythingGoesOn(app);

            Optional<String> dump = Everything.inDump(servers);
            assumeTrue(dump.isPresent(), "needs a pg_dump of the server's version on the PATH");
            assertThat(dump.get()).contains("bob-secret").doesNotContainIgnoringCase("ann-secret");
        }
    }

    @Test
    @Tag("slow")
    void theSameHoldsInMemory() {
        try (App app = PeopleApp.start(
                Map.of(),
                "protean.server.subscriptions.Greeter.max-retries=0",
                "protean.server.subscriptions.Greeter.hold-aggregate=true")) {
            scriptOf(app).inGreeter = event -> {
                throw new IllegalStateException(event.email());
            };
            app.subscriptions().pause("people.Readings");
            List.of("ann", "bob").forEach(person -> fillEveryPlace(app, person));
            app.awaitDeadLetters(2);

            forget(app, "ann");

            assertThat(app.logged("ann-secret")).isEmpty();
            assertThat(app.deadLetters().list(0, 10).items())
                    .extracting(DeadLetter::cause)
                    .noneMatch(cause -> cause.contains("ann-secret"));
            assertEverythingGoesOn(app);
        }
    }

    private static void fillEveryPlace(App app, String person) {
        app.domain().process(join(person), KEYED.withActor(person));
        raise(app, person, new People.Joined(person, person + "-secret again", null, 1));
        raise(app, person, new People.Vetted(person + "'s twin", person + "-secret verdict"));
        raise(app, person, new People.Invited(person, List.of(guest("ann"), guest("bob"))));
        IntStream.range(0, 4).forEach(entry -> write(app, person, person + "-secret"));
        app.domain()
                .process(
                        new People.Write(person, person + "-secret later"),
                        CommandOptions.defaults().scheduledFor(Instant.now().plusSeconds(3600)));
    }

    private static void assertEverythingGoesOn(App app) {
        assertThat(app.domain().<People.Welcome>process(join("ann"), KEYED.withActor("ann")))
                .isEqualTo(new People.Welcome(Erasure.ERASED, 7));
        assertThat(write(app, "ann", "new")).isEqualTo("[ERASED] [ERASED] [ERASED] [ERASED] new");
        assertThat(app.bean(History.class).of(People.Member.class, "ann").events().stream()
                        .map(History.Entry::message))
                .contains(
                        new People.Joined("ann", Erasure.ERASED, new People.Address(Erasure.ERASED, "Bern"), -0.0),
                        new People.Invited(
                                "ann",
                                List.of(new People.Guest("ann", LocalDate.EPOCH, Erasure.ERASED), guest("bob"))));

        // A handler may have had the hook's own event before that was erased.
        scriptOf(app).seen.clear();
        scriptOf(app).inGreeter = event -> {};
        app.deadLetters().replayAll("people.Greeter");
        app.subscriptions().resume("people.Readings");
        app.subscriptions()
                .held("people.commands", 0, 10)
                .items()
                .forEach(held -> app.subscriptions().retry(held.id()));
        raise(app, "bob", new People.Joined("ann's twin", "twin", null, 0));
        raise(app, "ann", new People.Vetted("ann", "again"));
        App.eventually()
                .untilAsserted(() -> assertThat(scriptOf(app).seen)
                        .contains(
                                "vetted twin [ERASED]",
                                "vetted [ERASED] again",
                                "bob bob-secret@example.com",
                                "read bob-secret later")
                        .filteredOn(line -> line.matches("(ann|read) .ERASED."))
                        .hasSize(2 + 5));
        assertThat(scriptOf(app).seen).noneMatch(line -> line.contains("ann-secret"));

        app.bean(Projections.class).rebuild(People.Readings.class);
        assertThat(app.bean(Projections.class).awaitCaughtUp(People.Readings.class, PATIENCE))
                .isTrue();
        assertThat(scriptOf(app).seen)
                .hasSize(11)
                .filteredOn("read [ERASED]"::equals)
                .hasSize(5);
    }

    @Test
    @Tag("slow")
    void whatOlderCodeHasStoredIsErasedTooAndCanStillBeRead() {
        Map<String, String> servers = PeopleApp.fresh(Storage.EVENT_STORE);
        try (App app = PeopleApp.start(servers)) {
            for (String person : List.of("ann", "bob")) {
                app.domain().process(join(person), KEYED.withActor(person));
                write(app, person, "first");
            }
            app.awaitIdle();
            app.sql().sql("""
                    update protean_system.idempotency_keys set command_type = null, command_id = null;
                    update protean_system.message_log
                    set type = 'People.Joined.v1', command_type = 'People.Join.v1',
                        command_data = replace(replace(coalesce(command_data, data), 'email', 'mail'), 'address', 'home'),
                        data = replace('{"memberId":"?","mail":"?-secret at example.com","fax":"?-secret"}', '?', split_part(stream, '-', 2))
                    where type = 'People.Joined.v2';
                    update protean_system.message_log
                    set type = 'People.WrittenTwice.v1', command_data = coalesce(command_data, data),
                        data = replace('{"id":"?","both":"?-secret;?-secret"}', '?', split_part(stream, '-', 2))
                    where type = 'People.Written.v1'
                    """).update();

            forget(app, "ann");

            assertThat(placesOf("ann-secret", servers)).isEmpty();
            assertThat(app.logged("Joined.v1")).hasSize(1).isEqualTo(app.logged("bob-secret at"));
            assertThat(app.domain()
                            .<People.Welcome>process(join("bob"), KEYED.withActor("bob"))
                            .greeting())
                    .contains("bob-secret");
            assertThat(app.bean(History.class)
                            .of(People.Member.class, "ann")
                            .events()
                            .page(0, 1)
                            .items()
                            .get(0)
                            .message())
                    .isEqualTo(new People.Joined("ann", Erasure.ERASED, null, 0));
            assertThat(app.repository(People.Diary.class).get("ann").entries)
                    .containsExactly(Erasure.ERASED, Erasure.ERASED);
            assertThat(forget(app, "ann").progress().rewritten())
                    .as("only what the hook has raised again")
                    .isEqualTo(1);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "EVENT_STORE"})
    @Tag("slow")
    void severalSubjectsAreErasedTogetherAndEachGetsItsHookOnce(Storage storage) {
        try (App app = PeopleApp.start(PeopleApp.fresh(storage))) {
            List<String> ids = Stream.of("ann", "bob", "cy")
                    .map(name -> app.domain().<String>process(new People.SignUp(name + "-secret")))
                    .toList();
            List<String> hooked = new CopyOnWriteArrayList<>();
            scriptOf(app).inHook = hooked::add;

            Erasure.Request request = forget(app, List.of(UUID.fromString(ids.get(0)), ids.get(1), ids.get(1)));

            assertThat(hooked).containsExactlyInAnyOrder(ids.get(0), ids.get(1));
            assertThat(app.logged("-secret")).hasSize(4).isEqualTo(app.logged("cy-secret"));
            assertThat(app.bean(Erasure.class)
                            .find(request.id())
                            .orElseThrow()
                            .progress()
                            .isDone())
                    .isTrue();
            assertThat(app.bean(Erasure.class).find(UUID.randomUUID())).isEmpty();
        }
    }

    @Test
    void theCauseOfAMessageWithNoPersonalDataIsErasedIfTheMessageIsAboutThePerson() {
        Map<String, String> servers = PeopleApp.fresh(Storage.EVENT_STORE);
        try (App app = PeopleApp.start(servers, "protean.server.subscriptions.Greeter.retry-delay=1h")) {
            List.of("ann", "bob").forEach(person -> app.domain().process(join(person)));
            app.awaitIdle();
            scriptOf(app).inGreeter = event -> {
                throw new IllegalStateException("Looked up " + event.memberId() + "-secret");
            };
            List.of("ann", "bob").forEach(person -> raise(app, person, new People.Nudged(person)));
            App.eventually().until(() -> app.count("protean_system.held_messages where cause like '%-secret%'") == 2);

            forget(app, "ann");

            assertThat(placesOf("ann-secret", servers)).isEmpty();
            assertThat(app.count("protean_system.held_messages where cause like '%bob-secret%'"))
                    .isOne();
        }
    }

    @Test
    @Tag("slow")
    void aTenantsErasureLeavesTheSameIdOfAnotherAndOneWithNoTenantSaysWhatItHasLeft() {
        try (App app = PeopleApp.start(PeopleApp.fresh(Storage.EVENT_STORE))) {
            List.of("acme", "globex").forEach(tenant -> Tenant.run(tenant, () -> write(app, "42", tenant + "-secret")));
            List<Optional<String>> hookedFor = new CopyOnWriteArrayList<>();
            scriptOf(app).inHook = subject -> hookedFor.add(Tenant.current());

            Tenant.run("acme", () -> forget(app, 42));

            assertThat(app.logged("-secret")).hasSize(2).isEqualTo(app.logged("globex-secret"));
            assertThat(hookedFor).containsExactly(Optional.of("acme"));
            assertThatThrownBy(() -> forget(app, 42))
                    .isInstanceOf(InvalidStateException.class)
                    .hasMessageContainingAll("The tenant globex", "ask again");
            assertThat(app.logged("globex-secret")).hasSize(2);

            write(app, "42", "secret from before the tenants");
            assertThatThrownBy(() -> Tenant.run("globex", () -> forget(app, 42)))
                    .hasMessageContaining("with no tenant");
            forget(app, 42);
            assertThat(app.logged("secret")).isEmpty();
        }
    }

    @Test
    void anAggregateThatTenantsShareIsErasedForAllOfThem() {
        try (App app = PeopleApp.start(Map.of())) {
            Tenant.run("acme", () -> app.domain().process(join("ann")));
            Tenant.run("acme", () -> raise(app, "ann", new People.Invited("ann", List.of(guest("ann")))));

            Tenant.run("globex", () -> forget(app, "ann"));

            assertThat(app.logged("ann-secret")).isEmpty();
        }
    }

    @Test
    @Tag("slow")
    void aMessageThatCannotBeReadIsReportedAndTheRestIsErased() {
        Map<String, String> servers = PeopleApp.fresh(Storage.STREAM);
        try (App app = PeopleApp.start(servers);
                Redis redis = new Redis(Servers.shared().redis)) {
            app.domain().process(join("ann"));
            redis.add("people::member", "{\"data\":{\"memberId\":\"ann\",\"email\":\"ann-sec");
            redis.add("people::member", "{\"data\":{\"memberId\":\"joanna\",\"email\":\"joanna-sec");
            long letter = app.awaitDeadLetters(4).get(0).id();

            assertThatThrownBy(() -> forget(app, "ann"))
                    .hasMessageContainingAll("The dead letter " + letter + " may have personal data", "Remove it");

            assertThat(placesOf("ann-secret", servers)).isEmpty();
            assertThat(app.count("protean_system.erasures, unnest(left_over) what where what like 'The dead letter%'"))
                    .isEqualTo(2);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "EVENT_STORE"})
    void aRequestCommitsWithItsTransactionAndOneThatNamesNobodyIsRefused(Storage storage) {
        try (App app = PeopleApp.start(PeopleApp.fresh(storage))) {
            Erasure erasure = app.bean(Erasure.class);
            AtomicReference<Erasure.Request> rolledBack = new AtomicReference<>();

            assertThatThrownBy(() -> app.transactional(() -> {
                        rolledBack.set(erasure.forget("ann"));
                        rolledBack.get().await(PATIENCE);
                    }))
                    .hasMessageContaining("outside the transaction");

            assertThatThrownBy(rolledBack.get()::progress).hasMessageContaining("was rolled back");
            for (Object nobody : Arrays.asList(null, " ", List.of(), Optional.of("ann"), new People.Member(), "a\0b")) {
                assertThatThrownBy(() -> erasure.forget(nobody))
                        .isInstanceOf(InvalidDataException.class)
                        .hasMessageContaining("subjectId");
            }
        }
    }

    @Test
    void anApplicationThatHasMarkedNothingIsToldSo() {
        try (App app = App.start(Map.of())) {
            assertThatThrownBy(() -> app.bean(Erasure.class).forget("ann"))
                    .hasMessageContaining("nothing is marked @PersonalData");
        }
    }

    private static People.Guest guest(String id) {
        return new People.Guest(id, LocalDate.of(1990, 5, 17), id + "-secret name");
    }

    static Set<String> placesOf(String text, Map<String, String> servers) {
        return Everything.placesOf(text, Everything.inTables(servers) + "\n" + Everything.inRedis());
    }
}
