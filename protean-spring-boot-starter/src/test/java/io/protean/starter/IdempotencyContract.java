package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.example.ledger.Account;
import io.protean.CommandOptions;
import io.protean.exception.ExpectedVersionException;
import io.protean.exception.InvalidStateException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/** What an idempotency key does on every provider. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class IdempotencyContract {

    static final String HEADER = "Idempotency-Key";

    App app;
    String id;
    String key;

    /** Starts an application on the same data as the others, where that can be shared. */
    abstract App start(String... settings);

    @BeforeAll
    void startApplication() {
        app = start("spring.main.web-application-type=servlet", "protean.server.version-retry.base-delay=1ms");
    }

    @AfterAll
    void stopApplication() {
        app.close();
    }

    @BeforeEach
    void openAccount() {
        app.script().reset();
        id = app.accounts().openNew();
        key = UUID.randomUUID().toString();
    }

    CommandOptions keyed() {
        return CommandOptions.defaults().withIdempotencyKey(key);
    }

    long deposit(App replica, long amount) {
        return replica.accounts().deposit(new Account.Deposit(id, amount, null), keyed());
    }

    long balance() {
        return app.repository(Account.class).get(id).balance();
    }

    @Test
    void aRepeatGetsTheFirstResultAndLeavesNoTrace() {
        assertThat(deposit(app, 5)).isEqualTo(5);
        app.accounts().deposit(id, 1);
        int logged = app.logged(id).size();

        assertThat(deposit(app, 5)).isEqualTo(5);
        assertThat(balance()).isEqualTo(6);
        assertThat(app.logged(id)).hasSize(logged);
    }

    @Test
    void aKeyIsScopedByActorAndCommandType() {
        Account.Deposit deposit = new Account.Deposit(id, 1, null);
        String other = UUID.randomUUID().toString();

        assertThat(app.accounts().deposit(deposit, keyed())).isEqualTo(1);
        assertThat(app.accounts().deposit(deposit, keyed().withActor("a"))).isEqualTo(2);
        assertThat(app.accounts().deposit(deposit, keyed().withActor("b"))).isEqualTo(3);
        assertThat(app.accounts().deposit(deposit, keyed().withActor("a"))).isEqualTo(2);
        assertThat(app.domain().<String>process(new Account.Open(other, null, null), keyed()))
                .isEqualTo(other);
    }

    @Test
    void aKeyRollsBackWithItsCommand() {
        assertThatThrownBy(() -> app.transactional(() -> {
                    deposit(app, 5);
                    throw new IllegalStateException("later");
                }))
                .hasMessage("later");

        assertThat(deposit(app, 7)).isEqualTo(7);
    }

    @Test
    void aRepeatInTheSameTransactionIsRecognized() {
        app.transactional(() -> assertThat(deposit(app, 5)).isEqualTo(deposit(app, 5)));

        assertThat(balance()).isEqualTo(5);
    }

    @Test
    void aHandlerThatRepeatsItsOwnCommandIsStopped() {
        app.script().inCommand = command -> deposit(app, 5);

        assertThatThrownBy(() -> deposit(app, 5)).hasMessageContaining("Break the cycle");
    }

    /** Sends a repeat while the first command is in its handler, and lets that end once the repeat waits. */
    long repeatDuring(Runnable endOfFirst, App replica, Predicate<Thread> isWaiting) throws Exception {
        FutureTask<Long> repeat = new FutureTask<>(() -> deposit(replica, 5));
        Thread repeater = new Thread(repeat);
        app.script().inCommand = command -> {
            app.script().reset();
            repeater.start();
            App.eventually().until(() -> repeat.isDone() || isWaiting.test(repeater));
            endOfFirst.run();
        };
        Throwable failure = catchThrowable(() -> deposit(app, 5));
        assertThat(failure)
                .satisfiesAnyOf(
                        first -> assertThat(first).isNull(),
                        first -> assertThat(first).hasMessage("first"));
        return repeat.get(30, TimeUnit.SECONDS);
    }

    void simultaneousRepeatsRunOnce(App replica, Predicate<Thread> isWaiting) throws Exception {
        assertThat(repeatDuring(() -> {}, replica, isWaiting)).isEqualTo(5);
        assertThat(balance()).isEqualTo(5);

        key = UUID.randomUUID().toString();
        Runnable fail = () -> {
            throw new InvalidStateException("first");
        };
        assertThat(repeatDuring(fail, replica, isWaiting))
                .as("after the first has failed")
                .isEqualTo(10);
        assertThat(balance()).isEqualTo(10);
    }

    @Test
    void anExpiredKeyIsFreeAgain() {
        try (App forgetful = start("protean.idempotency.retention=1ms", "protean.server.enabled=false")) {
            id = forgetful.accounts().openNew();
            deposit(forgetful, 1);

            App.eventually().until(() -> deposit(forgetful, 1) == 2);
        }
    }

    @Test
    void theHeaderIsTheKeyAndOtherContentIsRefused() {
        String deposits = "/accounts/" + id + "/deposits/";

        assertThat(app.http().post(deposits + 5, "", HEADER, key).body()).isEqualTo("5");
        assertThat(app.http().post(deposits + 5, "", HEADER, key).body()).isEqualTo("5");
        assertThat(deposit(app, 5)).isEqualTo(5);
        HttpResponse<String> other = app.http().post(deposits + 6, "", HEADER, key);

        assertThat(other.statusCode()).isEqualTo(422);
        assertThat(other.body()).contains("other content");
        assertThat(app.http().post(deposits + 5, "").body()).isEqualTo("10");
    }

    @Test
    void aBadHeaderIsRefusedAndNotIgnored() {
        for (String bad : List.of("", "k".repeat(256))) {
            HttpResponse<String> refusal = app.http().post("/accounts/" + id + "/deposits/5", "", HEADER, bad);

            assertThat(refusal.statusCode()).isEqualTo(400);
            assertThat(refusal.body()).contains("idempotency key");
        }
        assertThat(balance()).isZero();
    }

    @Test
    void eachCommandOfARequestRunsOnceHoweverOftenItHadToBeTried() {
        String lines = id + " 0 same\n" + id + " 0 same\n" + id + " 0 other";
        app.script().inCommand = command -> {
            app.script().reset();
            throw new ExpectedVersionException("once");
        };

        for (int sent = 0; sent < 2; sent++) {
            assertThat(app.http().post("/deposits", lines, HEADER, key).body()).isEqualTo("200\n200\n200");
            assertThat(balance()).isEqualTo(3);
        }
    }

    @Test
    void aCommandThatAHandlerSendsDoesNotShareTheRequestsKey() {
        String other = app.accounts().openNew();
        app.script().inCommand = command -> {
            app.script().reset();
            app.accounts().deposit(other, 1);
        };

        for (int sent = 0; sent < 2; sent++) {
            assertThat(app.http()
                            .post("/deposits", id + " 0 a\n" + id + " 0 b", HEADER, key)
                            .body())
                    .isEqualTo("200\n200");
        }
        assertThat(balance()).isEqualTo(2);
        assertThat(app.events(other)).hasSize(1);
    }
}
