package io.protean.starter;

import static io.protean.starter.HelpdeskApp.ACME;
import static io.protean.starter.HelpdeskApp.commentsIn;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.helpdesk.Contract;
import com.example.helpdesk.ConversationQueries.CommentsOn;
import com.example.helpdesk.Conversations;
import com.example.helpdesk.Issue;
import com.example.helpdesk.Issue.Comment;
import com.example.helpdeskextras.Customers;
import com.example.helpdeskextras.Labelled;
import io.micrometer.core.instrument.MeterRegistry;
import io.protean.CommandOptions;
import io.protean.DeadLetter;
import io.protean.History;
import io.protean.Priority;
import io.protean.Subscriptions;
import io.protean.Tenant;
import io.protean.TenantResolver;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.slf4j.MDC;
import org.springframework.boot.persistence.autoconfigure.EntityScan;
import org.springframework.context.annotation.Bean;

/** Where a tenant comes from, what happens without one, and where it shows. */
@Servers.Needed
class TenantsTest {

    @Test
    void theManualsExampleKeepsTwoCustomersApart() {
        try (App app = HelpdeskApp.start(
                Servers.fresh(),
                List.of(Customers.class),
                "spring.main.web-application-type=servlet",
                "protean.tenancy.required=true")) {
            String comment = "{\"id\": \"1\", \"text\": \"%s\"}";

            assertThat(app.http()
                            .post("/comments", comment.formatted("a"), "X-Tenant", "acme")
                            .body())
                    .isEqualTo("a;");
            assertThat(app.http()
                            .post("/comments", comment.formatted("b"), "X-Tenant", "globex")
                            .body())
                    .isEqualTo("b;");
            assertThat(app.http()
                            .post("/comments", comment.formatted("c"), "X-Tenant", "acme")
                            .body())
                    .isEqualTo("a;c;");
            HttpResponse<String> unnamed = app.http().post("/comments", comment.formatted("d"));
            HttpResponse<String> tooLong =
                    app.http().post("/comments", comment.formatted("e"), "X-Tenant", "x".repeat(101));

            assertThat(unnamed.statusCode()).isEqualTo(422);
            assertThat(unnamed.body()).contains("There is no tenant");
            assertThat(tooLong.statusCode()).isEqualTo(400);
            App.eventually()
                    .until(() -> commentsIn(app, "acme", "1").equals("a;c;")
                            && commentsIn(app, "globex", "1").equals("b;"));
            assertThat(app.count("protean_system.messages where tenant = 'globex'"))
                    .isEqualTo(2);
            assertThat(app.http().get("/readyz").statusCode()).isEqualTo(200);
        }
    }

    @Test
    void workWithNoTenantIsRefusedWhereOneIsRequired() {
        try (App app = HelpdeskApp.start(Map.of(), List.of(), "protean.tenancy.required=true")) {
            List<Runnable> work = List.of(
                    () -> app.domain().process(new Contract.Book("1", "a")),
                    () -> app.domain()
                            .process(
                                    new Contract.Book("1", "a"),
                                    CommandOptions.defaults().asynchronously()),
                    () -> app.domain().dispatch(new CommentsOn("1")),
                    () -> app.repository(Contract.class).findById("1"),
                    () -> app.repository(Issue.class).add(new Issue("1")),
                    () -> app.bean(History.class).of(Contract.class, "1"));

            assertThat(work)
                    .allSatisfy(each -> assertThatThrownBy(each::run)
                            .hasMessageContainingAll("protean.tenancy.required", "withTenant"));
            assertThat(app.logged("")).isEmpty();
        }
    }

    @Test
    void aSessionNeverServesAnotherTenantOrStoresARowWithNone() {
        try (App app = HelpdeskApp.start(Servers.fresh(), List.of())) {
            Comment comment = new Comment("1", "a");

            assertThatThrownBy(() -> app.domain().process(comment)).hasMessageContainingAll("no tenant", "@TenantId");
            assertThatThrownBy(() -> app.transactional(() -> app.domain().process(comment, ACME)))
                    .hasMessageContainingAll("opened for no tenant", "Tenant.run");
            assertThatThrownBy(() -> Tenant.run(
                            "globex", () -> app.transactional(() -> app.domain().process(comment, ACME))))
                    .hasMessageContaining("opened for the tenant globex");
            assertThat(app.count("issue")).isZero();

            Tenant.run("globex", () -> app.transactional(() -> app.domain().process(comment, ACME.asynchronously())));
            App.eventually().until(() -> commentsIn(app, "acme", "1").equals("a;"));
        }
    }

    @Test
    void aDeadLetterNamesItsTenantAndHoldsNothingOfAnother() {
        try (App app = HelpdeskApp.start(
                        Servers.fresh(),
                        List.of(),
                        "protean.server.subscriptions[helpdesk.Conversations].hold-aggregate=true");
                LogRecords records = new LogRecords("protean.access")) {
            HelpdeskApp.Calls calls = app.bean(HelpdeskApp.Calls.class);
            calls.before = call -> {
                if (call.handler() == Conversations.class && "acme".equals(MDC.get("tenant"))) {
                    throw new IllegalStateException("Not now");
                }
            };
            app.domain().process(new Comment("1", "a"), ACME);
            DeadLetter letter = app.awaitDeadLetters(1).get(0);
            app.domain().process(new Comment("1", "b"), ACME);
            app.domain().process(new Comment("1", "c"), ACME.withTenant("globex"));

            App.eventually().until(() -> commentsIn(app, "globex", "1").equals("c;"));
            assertThat(letter.tenant()).isEqualTo("acme");
            assertThat(app.subscriptions().held(0, 10).items())
                    .map(Subscriptions.Held::tenant)
                    .containsExactly("acme");
            assertThat(records.await("access.handler_failed", "IllegalStateException")
                            .fields())
                    .containsEntry("tenant", "acme");
            assertThat(app.bean(MeterRegistry.class).getMeters())
                    .flatMap(meter -> meter.getId().getTags())
                    .noneMatch(tag -> tag.getValue().contains("acme"));

            calls.before = call -> {};
            app.deadLetters().replay(letter.id());
            App.eventually().until(() -> commentsIn(app, "acme", "1").equals("a;b;"));
        }
    }

    @EntityScan(basePackageClasses = {Issue.class, Labelled.class})
    static class WithCollection {}

    @Test
    void aCollectionThatTwoTenantsWouldShareIsRefusedAtStartup() {
        assertThatThrownBy(() -> HelpdeskApp.start(Servers.fresh(), List.of(WithCollection.class)))
                .hasStackTraceContaining("The primary key of conversation lets two tenants use one id");
    }

    static class AlwaysAcme {
        @Bean
        TenantResolver acme() {
            return () -> "acme";
        }
    }

    @Test
    void aResolversTenantIsTheThreadsInAUnitOfWork() {
        try (App app = HelpdeskApp.start(Map.of(), List.of(AlwaysAcme.class))) {
            assertThat(app.domain().inUnitOfWork(Tenant::current)).contains("acme");
        }
    }

    @Test
    void anEventRaisedForNoTenantBelongsToTheOneThatStoresIt() {
        try (App app = HelpdeskApp.start(Servers.fresh(), List.of())) {
            Issue issue = new Issue("1");
            Priority.HIGH.run(() -> issue.comment("a"));

            Tenant.run("acme", () -> app.repository(Issue.class).add(issue));

            App.eventually().until(() -> commentsIn(app, "acme", "1").equals("a;"));
        }
    }
}
