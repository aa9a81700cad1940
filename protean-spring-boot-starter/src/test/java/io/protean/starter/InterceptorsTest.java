package io.protean.starter;

import static io.protean.starter.HelpdeskApp.ACME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.helpdesk.Issue;
import com.example.helpdesk.Issue.Comment;
import com.example.helpdesk.IssueCommands;
import io.protean.MessageInterceptor;
import io.protean.MetadataEnricher;
import io.protean.Q;
import io.protean.TenantResolver;
import io.protean.exception.InvalidOperationException;
import io.protean.memory.MemoryDomain;
import io.protean.test.DomainFixture;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.springframework.context.annotation.Bean;
import org.springframework.core.annotation.Order;
import org.springframework.dao.OptimisticLockingFailureException;
import org.springframework.transaction.support.TransactionSynchronizationManager;

@Servers.Needed
class InterceptorsTest {

    private static final Comment COMMENT = new Comment("1", "a");

    static class Ordered {
        @Bean
        @Order(2)
        MessageInterceptor inner() {
            return call -> call.proceed() + "<inner " + call.kind() + ">";
        }

        @Bean
        @Order(1)
        MessageInterceptor outer() {
            return call -> call.proceed() + "<outer " + call.handler().getSimpleName() + "."
                    + call.method().getName() + ">";
        }
    }

    @Test
    void interceptorsRunInTheirOrderAndInsideTheTransactionOfEachAttempt() {
        try (App app = HelpdeskApp.start(Servers.fresh(), List.of(Ordered.class))) {
            List<Boolean> inTransaction = new CopyOnWriteArrayList<>();
            app.bean(HelpdeskApp.Calls.class).before = call -> {
                if (call.message() instanceof Comment) {
                    inTransaction.add(TransactionSynchronizationManager.isActualTransactionActive());
                    if (inTransaction.size() == 1) {
                        throw new OptimisticLockingFailureException("Another got there first");
                    }
                }
            };

            assertThat(app.domain().<String>process(COMMENT, ACME))
                    .isEqualTo("a;<inner COMMAND><outer IssueCommands.comment>");
            assertThat(inTransaction).containsExactly(true, true);
            assertThat(HelpdeskApp.commentsIn(app, "acme", "2"))
                    .isEqualTo("<inner QUERY><outer ConversationQueries.comments>");
        }
    }

    @Test
    void aRefusalAfterTheHandlerUndoesItsWork() {
        try (MemoryDomain domain = domainWith(call -> {
            call.proceed();
            throw new InvalidOperationException("No");
        })) {
            assertThatThrownBy(() -> domain.process(COMMENT)).hasMessage("No");
            assertThat(domain.repositoryFor(Issue.class).count(Q.all())).isZero();
        }
    }

    @Test
    void aResultOfTheWrongTypeIsRefusedBeforeTheCommit() {
        try (MemoryDomain domain = domainWith(call -> call.proceed().toString().length())) {
            assertThatThrownBy(() -> domain.process(COMMENT))
                    .hasMessageContainingAll("returned a java.lang.Integer", "IssueCommands.comment");
            assertThat(domain.repositoryFor(Issue.class).count(Q.all())).isZero();
        }
    }

    @Test
    void aFixtureTakesInterceptorsEnrichersAndAResolver() {
        MessageInterceptor describing =
                call -> call.metadata().tenant() + " " + call.metadata().attributes();
        MetadataEnricher enricher = (message, metadata) -> Map.of("a", "b");
        TenantResolver resolver = () -> "acme";

        DomainFixture fixture = DomainFixture.of(IssueCommands.class).with(describing, enricher, resolver);

        assertThat(fixture.domain().<String>process(COMMENT)).isEqualTo("acme {a=b}");
    }

    private static MemoryDomain domainWith(MessageInterceptor interceptor) {
        return MemoryDomain.named("helpdesk")
                .handler(IssueCommands.class, domain -> new IssueCommands(domain.repositoryFor(Issue.class)))
                .interceptor(interceptor)
                .build();
    }
}
