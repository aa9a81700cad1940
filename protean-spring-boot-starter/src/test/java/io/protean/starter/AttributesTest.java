package io.protean.starter;

import static io.protean.starter.HelpdeskApp.ACME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.helpdesk.Contract;
import com.example.helpdesk.Conversation;
import com.example.helpdesk.ConversationQueries.CommentsOn;
import com.example.helpdesk.Conversations;
import com.example.helpdesk.Issue;
import com.example.helpdesk.Issue.Comment;
import com.example.helpdeskextras.Conventions;
import io.protean.CommandOptions;
import io.protean.History;
import io.protean.MessageInterceptor;
import io.protean.Projections;
import io.protean.Tenant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

@Servers.Needed
class AttributesTest {

    private static final CommandOptions OPTIONS =
            ACME.withAttribute("language", "fr").withAttribute("api-key", "k\"é\\");

    @ParameterizedTest
    @EnumSource
    @Tag("slow")
    void attributesReachEverythingThatACommandCauses(Storage storage) {
        try (App app = HelpdeskApp.start(storage.fresh(), List.of(Conventions.class))) {
            HelpdeskApp.Calls calls = app.bean(HelpdeskApp.Calls.class);
            calls.before = call -> {
                if (call.message() instanceof Contract.Book) {
                    throw new IllegalStateException("Not now");
                }
            };
            for (int i = 0; i < 3; i++) {
                app.domain().process(new Comment("1", "a"), OPTIONS);
            }
            long letter = app.awaitDeadLetters(1).get(0).id();
            calls.before = call -> {};
            app.deadLetters().replay(letter);
            app.awaitIdle();
            app.bean(Projections.class).rebuild(Conversation.class);
            App.eventually()
                    .until(() -> calls.seen.stream()
                                    .filter(call -> call.handler() == Conversations.class)
                                    .count()
                            == 6);

            assertThat(calls.seen).map(MessageInterceptor.Call::kind).contains(MessageInterceptor.Kind.TIMEOUT);
            assertThat(calls.seen).map(call -> call.metadata().attributes()).containsOnly(OPTIONS.attributes());
            assertThat(Tenant.call(
                            "acme",
                            () -> app.bean(History.class).of(Contract.class, "billed-1").stream()
                                    .toList()))
                    .map(entry -> entry.metadata().attributes())
                    .containsExactly(OPTIONS.attributes(), OPTIONS.attributes());
        }
    }

    @Test
    void anEnricherAddsToCommandsQueriesAndEventsRaisedWithNoCommand() {
        try (App app = HelpdeskApp.start(Map.of(), List.of(Conventions.class))) {
            app.domain().process(new Comment("1", "a"));
            app.domain().dispatch(new CommentsOn("1"));
            Issue issue = new Issue("2");
            issue.comment("b");
            app.repository(Issue.class).add(issue);
            app.awaitIdle();

            assertThat(app.bean(HelpdeskApp.Calls.class).seen)
                    .hasSize(6)
                    .allSatisfy(call -> assertThat(call.metadata().attributes()).containsOnlyKeys("language"));
            assertThatThrownBy(() -> app.domain().process(new Comment("1", "a"), ACME.withAttribute("plan", "expired")))
                    .hasMessage("The plan has expired");
        }
    }

    @Test
    void logsRedactAttributesByTheirNames() {
        try (App app = HelpdeskApp.start(Map.of(), List.of());
                LogRecords records = new LogRecords("protean.access")) {
            app.domain().process(new Comment("1", "a"), OPTIONS);

            assertThat(records.await("access.handler_completed", "Helpdesk.Comment.v1")
                            .fields())
                    .containsEntry("attributes", Map.of("language", "fr", "api-key", "[REDACTED]"));
            assertThat(app.bean(HelpdeskApp.Calls.class).seen.get(0).metadata().toString())
                    .doesNotContain("é");
        }
    }

    @Test
    void whatIsBeyondALimitIsRefusedWhereItIsSet() {
        CommandOptions full = CommandOptions.defaults().withAttribute("n".repeat(64), "v".repeat(1024));
        for (int i = 1; i < 32; i++) {
            full = full.withAttribute("a" + i, "");
        }
        CommandOptions options = full;

        assertThat(options.withAttribute("a1", "again").attributes()).hasSize(32);
        assertThatThrownBy(() -> options.withAttribute("more", "")).hasMessageContaining("32 attributes");
        assertThat(List.of("", "a b", "n".repeat(65)))
                .allSatisfy(name ->
                        assertThatThrownBy(() -> ACME.withAttribute(name, "")).hasMessageContaining("1 to 64"));
        assertThat(List.of("\0", "a\n", "v".repeat(1025)))
                .allSatisfy(value ->
                        assertThatThrownBy(() -> ACME.withAttribute("a", value)).hasMessageContaining("1024"));
        assertThat(List.of("", " ", "a\n", "t".repeat(101)))
                .allSatisfy(tenant ->
                        assertThatThrownBy(() -> ACME.withTenant(tenant)).hasMessageContaining("1 to 100"));
    }
}
