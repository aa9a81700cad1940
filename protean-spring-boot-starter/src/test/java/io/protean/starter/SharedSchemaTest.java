package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import io.protean.Subscriptions;
import io.protean.internal.postgres.PostgresStorage;
import io.protean.test.internal.RedisServer;
import io.protean.test.internal.ServerKind;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Two applications with one schema. Both are the ledger, under two names. */
@Servers.Needed
@Tag("slow")
class SharedSchemaTest {

    private static final String OTHER = "protean.domain.name=other";

    private final Map<String, String> servers = Servers.fresh();

    @Test
    void eachSeesItsOwnDeadLettersAndSubscriptions() {
        long letter;
        try (App other = App.start(servers, OTHER, "protean.server.stream-subscription.max-retries=0")) {
            other.script().inEventHandler = (event, metadata) -> {
                throw new IllegalStateException("Not today");
            };
            other.accountWith(1);
            letter = other.awaitDeadLetters(1).get(0).id();
            assertThat(other.bean(PostgresStorage.class).deadLetters().claimMaintenance(Duration.ofHours(1)))
                    .isTrue();
        }

        for (String registered : List.of("by this release", "by the first")) {
            try (App app = App.start(servers)) {
                PostgresStorage storage = app.bean(PostgresStorage.class);
                assertThat(app.deadLetters().list(0, 10).items()).as(registered).isEmpty();
                assertThat(app.deadLetters().replay(letter)).isFalse();
                assertThat(app.deadLetters().purge(letter)).isFalse();
                assertThat(app.bean(Subscriptions.class).unclaimed()).isEmpty();
                assertThat(storage.backlogs().lanes())
                        .isNotEmpty()
                        .allMatch(lane -> lane.subscription().startsWith("ledger."));
                assertThat(storage.backlogs().outbox())
                        .noneMatch(stream -> stream.toString().contains("other::"));
                assertThat(storage.deadLetters().claimMaintenance(Duration.ZERO))
                        .isTrue();
                app.sql()
                        .sql("update protean_system.subscriptions set domain = null")
                        .update();
            }
        }
        try (App other = App.start(servers, OTHER)) {
            other.awaitDeadLetters(1);
        }
    }

    @Test
    void neitherPublishesTheOthersEventsToItsOwnBrokers() {
        try (RedisServer server = ServerKind.configured().startRedis();
                Redis partner = new Redis(server)) {
            String url = "protean.brokers.partner.url=redis://" + server.host() + ":" + server.port();
            String external = "protean.outbox.external-brokers=partner";
            try (App other = App.start(servers, OTHER, url, external, "protean.server.enabled=false")) {
                close(other);
            }

            try (App app = App.start(servers, url, external)) {
                close(app);
                App.eventually()
                        .until(() ->
                                app.count("protean_system.streams where broker = 'partner' and published > 0") > 0);
                assertThat(partner.bodies("other::account")).isEmpty();
            }
            try (App other = App.start(servers, OTHER, url, external)) {
                App.eventually().until(() -> partner.bodies("other::account").size() == 1);
            }
        }
    }

    private static void close(App app) {
        String account = app.accounts().openNew();
        app.transactional(() -> app.repository(Account.class).get(account).close());
    }
}
