package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.bank.Bank;
import com.example.bank.BankApplication;
import com.example.bank.Hooks;
import com.example.bank.Loan;
import com.example.bank.Wallet;
import io.protean.DeadLetter;
import io.protean.DomainRepository;
import io.protean.History;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.AfterParameterizedClassInvocation;
import org.junit.jupiter.params.BeforeParameterizedClassInvocation;
import org.junit.jupiter.params.Parameter;

/** Starts the bank once for each of the setups that a subclass is parameterized with, and opens a wallet for each test. */
@Servers.Needed
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class BankContract {
    enum Setup {
        MEMORY,
        STREAM,
        EVENT_STORE,
        INLINE;

        String[] settings() {
            return switch (this) {
                case MEMORY, STREAM -> new String[0];
                // Nothing listens on port 1, so a call to Redis would fail.
                case EVENT_STORE ->
                    new String[] {"protean.server.default-subscription-type=event-store", "spring.data.redis.port=1"};
                case INLINE -> new String[] {"protean.event-processing=sync"};
            };
        }
    }

    @Parameter
    Setup setup;

    App app;
    Bank bank;
    Hooks hooks;
    DomainRepository<Wallet> wallets;
    DomainRepository<Loan> loans;
    String id;

    static App startBank(Map<String, String> servers, String... settings) {
        return startBank(List.of(BankApplication.class), servers, settings);
    }

    static App startBank(List<Class<?>> sources, Map<String, String> servers, String... settings) {
        Stream<String> defaults = Stream.of(
                "spring.application.name=bank",
                "spring.flyway.locations=classpath:bank/migration",
                "protean.server.version-retry.base-delay=1ms",
                "protean.server.stream-subscription.retry-delay=10ms",
                "protean.server.event-store-subscription.retry-delay=10ms");
        return App.start(
                sources, servers, Stream.concat(defaults, Stream.of(settings)).toArray(String[]::new));
    }

    static String newId() {
        return UUID.randomUUID().toString();
    }

    @BeforeParameterizedClassInvocation(injectArguments = false)
    void startApplication() {
        app = startBank(setup == Setup.MEMORY ? Map.of() : Servers.fresh(), setup.settings());
        bank = app.bean(Bank.class);
        hooks = app.bean(Hooks.class);
        wallets = app.repository(Wallet.class);
        loans = app.repository(Loan.class);
    }

    @AfterParameterizedClassInvocation(injectArguments = false)
    void stopApplication() {
        app.close();
    }

    @BeforeEach
    void openWallet() {
        hooks.reset();
        id = walletWith(0);
    }

    /** Opens a wallet with credits of 1, all in one transaction. */
    String walletWith(int credits) {
        String opened = newId();
        Wallet wallet = new Wallet(opened);
        IntStream.range(0, credits).forEach(credit -> wallet.credit(1, null));
        wallets.add(wallet);
        return opened;
    }

    History history() {
        return app.bean(History.class);
    }

    /** The notes of the credits that have committed, in order. */
    List<String> notes() {
        return history().of(Wallet.class, id).events().stream()
                .filter(entry -> entry.name().equals("Credited"))
                .map(entry -> (String) entry.data().get("note"))
                .toList();
    }

    void awaitNotes(String... expected) {
        App.eventually().untilAsserted(() -> assertThat(notes()).containsExactly(expected));
    }

    DeadLetter awaitDeadLetterOf(String subscription) {
        return App.eventually()
                .until(() -> app.deadLetters().list(subscription, 0, 10).items(), letters -> letters.size() == 1)
                .get(0);
    }
}
