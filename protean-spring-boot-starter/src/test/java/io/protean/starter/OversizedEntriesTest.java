package io.protean.starter;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.example.ledger.Account;
import com.example.ledger.LedgerApplication;
import io.protean.DeadLetter;
import io.protean.annotation.Handle;
import io.protean.annotation.Subscriber;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.springframework.boot.SpringApplication;
import tools.jackson.databind.json.JsonMapper;

@Servers.Needed
@Tag("slow")
class OversizedEntriesTest {
    private static final String WEBHOOKS = "webhooks";
    private static final String SMALL_LIMIT = "protean.max-message-size=100KB";

    private final Map<String, String> servers = Servers.fresh();

    @AutoClose
    private final Redis redis = new Redis(Servers.shared().redis);

    @Subscriber(stream = WEBHOOKS)
    static class Lengths {
        final List<Integer> seen = new CopyOnWriteArrayList<>();

        @Handle
        void on(Map<String, Object> message) {
            seen.add(String.valueOf(message.get("text")).length());
        }
    }

    @Test
    void anOversizedEntryIsADeadLetterWithAllItsBytesAndIsHandledOnceTheLimitAllows() {
        String large = message(9_000_000);
        redis.add(WEBHOOKS, large);
        redis.add(WEBHOOKS, message(1));

        try (App app = start(SMALL_LIMIT)) {
            App.eventually().until(() -> app.bean(Lengths.class).seen.contains(1));
            assertThat(app.bean(Lengths.class).seen).containsExactly(1);
            DeadLetter first = app.awaitDeadLetters(1).get(0);
            app.deadLetters().replay(first.id());
            DeadLetter again = app.awaitDeadLetters(1).get(0);

            assertThat(List.of(first.cause(), again.cause()))
                    .allSatisfy(cause -> assertThat(cause.lines().findFirst().orElseThrow())
                            .contains(large.length() + " bytes", "protean.max-message-size allows 102400"));
            assertThat(Arrays.equals(again.body(), large.getBytes(UTF_8))).isTrue();
            assertThat(redis.keys("protean:copying:*")).isEmpty();
            String mirrored = App.eventually()
                    .until(() -> redis.bodies("webhooks:dlq:ledger"), entries -> !entries.isEmpty())
                    .get(0);
            assertThat(mirrored.length()).isLessThan(102400);
            assertThat(JsonMapper.shared().readTree(mirrored).get("raw").asString())
                    .startsWith("{\"text\":\"xxx");
            assertThat(mirrored).contains("\"cut_from_bytes\":" + large.length());
        }
        redis.commands().del(WEBHOOKS);

        try (App app = start("protean.max-message-size=10MB")) {
            app.deadLetters().replayAll("ledger.Lengths");

            App.eventually().until(() -> app.bean(Lengths.class).seen.contains(9_000_000));
        }
    }

    static final class SmallHeap {
        public static void main(String[] arguments) {
            Lengths lengths = new SpringApplication(LedgerApplication.class, Lengths.class)
                    .run(arguments)
                    .getBean(Lengths.class);
            App.eventually().atMost(Duration.ofMinutes(2)).until(() -> lengths.seen.contains(1));
            System.out.println("The next entry was handled");
        }
    }

    @Test
    @Tag("processes")
    void oneThatTakesAFifthOfTheHeapEndsNothing() {
        String large = message(50_000_000);
        redis.add(WEBHOOKS, large);
        redis.add(WEBHOOKS, message(1));

        try (Node node = new Node(SmallHeap.class, "256m", servers)) {
            node.awaitOutput("The next entry was handled");

            App.eventually()
                    .until(() -> Servers.sql(servers)
                            .sql("select octet_length(body) from protean_system.dead_letters")
                            .query(Integer.class)
                            .list()
                            .equals(List.of(large.length())));
            assertThat(node.isAlive()).isTrue();
        }
    }

    @Test
    void soIsOneThatSomebodyPutsOnTheDomainsOwnStreamUnderAnyField() {
        try (App app = start(SMALL_LIMIT)) {
            String account = app.accountWith(1);
            app.awaitHandledOnce(account, 1);

            redis.add(App.STREAM, ForeignMessages.deposited(account, 9) + " ".repeat(200_000));
            redis.commands().xadd(App.STREAM, Map.of("blob", "x".repeat(200_000)));
            app.deposit(account, 1);

            app.awaitHandledOnce(account, 2);
            assertThat(app.awaitDeadLetters(4)).allSatisfy(letter -> {
                assertThat(letter.body().length).isGreaterThan(200_000);
                assertThat(letter.cause()).contains("takes " + letter.body().length + " bytes");
            });
        }
    }

    @Test
    void anEventThatWasAcceptedIsDeliveredAfterTheLimitHasBeenLowered() {
        String account;
        try (App writer = start("protean.server.enabled=false")) {
            account = writer.accounts().openNew();
            writer.accounts().deposit(new Account.Deposit(account, 1, "x".repeat(200_000)));
            writer.deposit(account, 1);
        }

        try (App app = start(SMALL_LIMIT)) {
            app.awaitHandledOnce(account, 2);
        }
    }

    private App start(String setting) {
        return App.start(List.of(LedgerApplication.class, Lengths.class), servers, setting);
    }

    private static String message(int length) {
        return "{\"text\":\"" + "x".repeat(length) + "\"}";
    }
}
