package io.protean.kafka;

import static org.awaitility.Awaitility.await;

import com.example.billing.Billing;
import com.example.shipping.Shipping;
import io.protean.DeadLetter;
import io.protean.DeadLetters;
import io.protean.Domain;
import io.protean.internal.delivery.status.Backlogs;
import io.protean.internal.delivery.status.StatusWatch;
import io.protean.internal.delivery.status.SubscriptionStatus;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.test.internal.Http;
import java.time.Duration;
import java.util.List;
import org.awaitility.core.ConditionFactory;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.ConfigurableApplicationContext;

/** A service that runs in this JVM. */
record Replica(ConfigurableApplicationContext context) implements AutoCloseable {

    static {
        // Boot sets logging up anew for each application, which is not safe while another one runs.
        System.setProperty(LoggingSystem.SYSTEM_PROPERTY, LoggingSystem.NONE);
    }

    static Replica of(SpringApplication application, List<String> arguments) {
        return new Replica(application.run(arguments.toArray(String[]::new)));
    }

    static ConditionFactory eventually() {
        return await().atMost(Duration.ofSeconds(90)).pollDelay(Duration.ZERO).pollInterval(Duration.ofMillis(50));
    }

    <T> T bean(Class<T> type) {
        return context.getBean(type);
    }

    void pay(String payment, String... notes) {
        for (String note : notes) {
            bean(Domain.class).process(new Billing.Pay(payment, note));
        }
    }

    Shipping.Receipts receipts() {
        return bean(Shipping.Receipts.class);
    }

    List<DeadLetter> awaitDeadLetters(int count) {
        return eventually()
                .until(() -> bean(DeadLetters.class).list(0, 100).items(), letters -> letters.size() == count);
    }

    /** Takes a new sample. */
    Backlogs.StreamStatus outbox() {
        return status().outbox().stream()
                .filter(stream -> stream.broker().equals("company"))
                .findFirst()
                .orElseThrow();
    }

    SubscriptionStatus subscription(String name) {
        return status().subscriptions().stream()
                .filter(each -> each.name().equals(name))
                .findFirst()
                .orElseThrow();
    }

    List<String> problems() {
        return bean(DomainRuntime.class).engine().deliveryProblems();
    }

    Http http() {
        return new Http(context.getEnvironment().getRequiredProperty("local.server.port", Integer.class));
    }

    private StatusWatch.Sample status() {
        return bean(DomainRuntime.class).engine().status().sample();
    }

    @Override
    public void close() {
        context.close();
    }
}
