package io.protean.starter;

import static io.protean.starter.HelpdeskApp.ACME;
import static io.protean.starter.HelpdeskApp.bookedIn;
import static io.protean.starter.HelpdeskApp.commentsIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.helpdesk.Contract;
import com.example.helpdesk.Conversation;
import com.example.helpdesk.Helpdesk;
import com.example.helpdesk.Issue;
import com.example.helpdesk.Issue.Comment;
import io.protean.CommandOptions;
import io.protean.DomainRepository;
import io.protean.History;
import io.protean.Projections;
import io.protean.Q;
import io.protean.Tenant;
import jakarta.persistence.EntityManager;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Tenants use the same ids, keys and correlation ids in a random order, and each must end up with exactly its own work. */
@Servers.Needed
@Tag("slow")
class TenantIsolationTest {

    /** The second is the first with a part of a stream's name, to catch names that are joined carelessly. */
    private static final List<String> TENANTS = List.of("acme", "acme/helpdesk::contract-1 \"é'%");

    private static final List<String> IDS = List.of("1", "2", "3");

    private final Random random = new Random(22);
    private final Map<List<String>, List<String>> comments = new HashMap<>();
    private final Map<List<String>, List<String>> booked = new HashMap<>();
    private final Map<List<String>, String> answers = new HashMap<>();

    @ParameterizedTest
    @EnumSource
    void nothingOfOneTenantShowsInTheOther(Storage storage) {
        try (App app = HelpdeskApp.start(
                storage.fresh(), List.of(), "protean.tenancy.required=true", "protean.snapshot-threshold=4")) {
            Map<Long, List<String>> tenantsByTransaction = new ConcurrentHashMap<>();
            if (!app.isInMemory()) {
                app.bean(HelpdeskApp.Calls.class).before = call -> tenantsByTransaction
                        .computeIfAbsent(
                                app.sql()
                                        .sql("select txid_current()")
                                        .query(Long.class)
                                        .single(),
                                id -> new CopyOnWriteArrayList<>())
                        .add(call.metadata().tenant());
            }
            // A backlog makes the projector work in batches.
            app.subscriptions().pause("helpdesk.Conversations");
            for (int step = 0; step < 240; step++) {
                String tenant = TENANTS.get(random.nextInt(TENANTS.size()));
                act(app, tenant, IDS.get(random.nextInt(IDS.size())), textOf(tenant, step));
                if (step == 150) {
                    app.subscriptions().resume("helpdesk.Conversations");
                }
            }
            App.eventually()
                    .untilAsserted(() -> TENANTS.forEach(tenant -> Tenant.run(tenant, () -> check(app, tenant))));
            app.awaitIdle();

            Projections projections = app.bean(Projections.class);
            projections.rebuild(Conversation.class);
            App.eventually()
                    .until(() -> projections
                            .progressOf(Conversation.class)
                            .orElseThrow()
                            .isDone());

            TENANTS.forEach(tenant -> Tenant.run(tenant, () -> check(app, tenant)));
            assertThat(app.deadLetters().list(0, 10).items()).isEmpty();
            if (!app.isInMemory()) {
                assertThat(tenantsByTransaction.values())
                        .anyMatch(batch -> batch.size() > 1)
                        .allMatch(batch -> Set.copyOf(batch).size() == 1);
            }
            assertThat(app.bean(HelpdeskApp.Calls.class).seen)
                    .allSatisfy(call -> assertThat(call.message().toString())
                            .doesNotContain(markOf(otherThan(call.metadata().tenant()))));
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "STREAM"})
    void changesOfManyRowsAndRemovalsStayWithinTheTenant(Storage storage) {
        try (App app = HelpdeskApp.start(storage.fresh(), List.of())) {
            TENANTS.forEach(tenant ->
                    IDS.forEach(id -> app.domain().process(new Comment(id, "a"), ACME.withTenant(tenant))));
            app.awaitIdle();
            DomainRepository<Conversation> conversations = app.repository(Conversation.class);
            DomainRepository<Issue> issues = app.repository(Issue.class);

            Tenant.run("acme", () -> {
                assertThat(conversations.updateAll(Q.where("id").exact("1"), Map.of("comments", "changed")))
                        .isOne();
                assertThat(conversations.deleteAll(Q.where("id").exact("2"))).isOne();
                conversations.remove(conversations.get("3"));
                issues.remove(issues.get("3"));
            });

            assertThat(IDS).map(id -> commentsIn(app, "acme", id)).containsExactly("changed", "", "");
            assertThat(IDS).map(id -> commentsIn(app, TENANTS.get(1), id)).containsOnly("a;");
            assertThat(Tenant.call(TENANTS.get(1), () -> issues.count(Q.all()))).isEqualTo(3);
            assertThat(issues.count(Q.all())).as("with no tenant").isZero();
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"MEMORY", "STREAM"})
    void anAggregateOfOneTenantIsNotSavedForAnother(Storage storage) {
        try (App app = HelpdeskApp.start(storage.fresh(), List.of())) {
            for (String tenant : TENANTS) {
                app.domain().process(new Comment("1", markOf(tenant)), ACME.withTenant(tenant));
                app.domain().process(new Contract.Book("1", "a"), ACME.withTenant(tenant));
            }
            Issue issue = Tenant.call("acme", () -> app.repository(Issue.class).get("1"));
            Contract contract =
                    Tenant.call("acme", () -> app.repository(Contract.class).get("1"));
            issue.comment("b");
            contract.book("1", "b");

            Tenant.run(TENANTS.get(1), () -> {
                assertThatThrownBy(() -> app.repository(Issue.class).add(issue)).hasMessageContaining("another tenant");
                assertThatThrownBy(() -> app.repository(Contract.class).add(contract))
                        .hasMessageContaining("another tenant");
                if (!app.isInMemory()) {
                    assertThatThrownBy(() -> app.transactional(
                                    () -> app.bean(EntityManager.class).merge(issue)))
                            .hasMessageContaining("another tenant");
                }
                assertThat(app.repository(Issue.class).get("1").comments()).isEqualTo(markOf(TENANTS.get(1)) + ";");
            });
        }
    }

    private void act(App app, String tenant, String id, String text) {
        CommandOptions options = CommandOptions.defaults().withTenant(tenant).withCorrelationId("shared");
        switch (random.nextInt(4)) {
            case 0 -> {
                app.domain().process(new Contract.Book(id, text), options);
                listOf(booked, tenant, id).add(text);
            }
            case 1 -> {
                // Both tenants send the same command with the same key.
                String key = "key-" + id + random.nextInt(3);
                String answer = app.bean(Helpdesk.class).comment(new Comment(id, key), options.withIdempotencyKey(key));
                assertThat(answer)
                        .isEqualTo(answers.computeIfAbsent(List.of(tenant, key), first -> commented(tenant, id, key)));
            }
            case 2 ->
                assertThat(Tenant.call(
                                tenant,
                                () -> app.bean(Helpdesk.class)
                                        .comment(
                                                new Comment(id, text),
                                                CommandOptions.defaults().withCorrelationId("shared"))))
                        .isEqualTo(commented(tenant, id, text));
            default ->
                assertThat(app.bean(Helpdesk.class).comment(new Comment(id, text), options))
                        .isEqualTo(commented(tenant, id, text));
        }
    }

    private void check(App app, String tenant) {
        History history = app.bean(History.class);
        for (String id : IDS) {
            List<String> expected = listOf(comments, tenant, id);
            String all = String.join(";", expected) + ";";
            assertThat(app.repository(Issue.class).get(id).comments()).isEqualTo(all);
            assertThat(commentsIn(app, tenant, id)).isEqualTo(all);
            assertThat(bookedIn(app, tenant, id)).isEqualTo(listOf(booked, tenant, id));
            assertThat(bookedIn(app, tenant, "billed-" + id))
                    .allSatisfy(bill -> assertThat(all).startsWith(bill))
                    .anySatisfy(bill -> assertThat(bill.split(";", -1)).hasSizeGreaterThan(expected.size() - 3));
            assertThat(history.of(Issue.class, id).events().stream()
                            .map(entry -> entry.data().get("text")))
                    .isEqualTo(expected);
            assertThat(history.of(Contract.class, id).commands().stream()
                            .map(entry -> entry.data().get("work")))
                    .isEqualTo(listOf(booked, tenant, id));
        }
        assertThat(app.repository(Conversation.class).count(Q.all())).isEqualTo(IDS.size());
        assertThat(history.correlatedWith("shared").stream()
                        .map(entry -> entry.metadata().tenant()))
                .containsOnly(tenant);
        assertThat(history.tree("shared", 0, 1000).items())
                .map(node -> node.entry().metadata().tenant())
                .containsOnly(tenant);
    }

    private String commented(String tenant, String id, String text) {
        listOf(comments, tenant, id).add(text);
        return String.join(";", listOf(comments, tenant, id)) + ";";
    }

    private static List<String> listOf(Map<List<String>, List<String>> all, String tenant, String id) {
        return all.computeIfAbsent(List.of(tenant, id), key -> new ArrayList<>());
    }

    private static String textOf(String tenant, int step) {
        return markOf(tenant) + step;
    }

    private static String markOf(String tenant) {
        return "<" + TENANTS.indexOf(tenant) + ">";
    }

    private static String otherThan(String tenant) {
        return TENANTS.get(1 - TENANTS.indexOf(tenant));
    }
}
