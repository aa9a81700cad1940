package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.example.bank.Wallet;
import io.protean.CommandOptions;
import io.protean.DeadLetter;
import io.protean.History;
import io.protean.Priority;
import io.protean.exception.InvalidDataException;
import io.protean.exception.InvalidOperationException;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ValidationException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(
        value = BankContract.Setup.class,
        names = {"MEMORY", "EVENT_STORE"})
class AsynchronousCommandsTest extends BankContract {
    private static final CommandOptions LATER = CommandOptions.defaults().asynchronously();

    @Test
    void theEngineHandlesItWithItsMetadataAndItsSecretsAndLogsItMasked() {
        CompletableFuture<List<Object>> given = new CompletableFuture<>();
        Thread caller = Thread.currentThread();
        hooks.inCommand = (command, metadata) -> given.complete(List.of(
                command,
                metadata.actor(),
                metadata.priority(),
                Thread.currentThread().equals(caller)));
        Wallet.Credit command = new Wallet.Credit(id, 1, "later", "1234");

        bank.send(command, LATER.withActor("clerk").withPriority(Priority.HIGH));

        awaitNotes("later");
        assertThat(given.join()).containsExactly(command, "clerk", Priority.HIGH, false);
        List<History.Entry> entries = history().of(Wallet.class, id).page(0, 10).items();
        assertThat(entries.get(1).data()).containsEntry("pin", "[REDACTED]");
        assertThat(entries.get(2).metadata().causationId())
                .isEqualTo(entries.get(1).metadata().id());
    }

    @Test
    void aScheduledCommandWaitsForItsTimeAndHoldsUpNoOther() {
        Instant time = Instant.now().plusMillis(700);
        Map<String, Instant> handledAt = new ConcurrentHashMap<>();
        hooks.inCommand = (command, metadata) -> handledAt.put(((Wallet.Credit) command).note(), Instant.now());

        bank.send(credit("never"), LATER.scheduledFor(Instant.parse("9000-01-01T00:00:00Z")));
        app.transactional(() -> {
            bank.send(credit("soon"), LATER.scheduledFor(time));
            bank.send(credit("overdue"), LATER.scheduledFor(Instant.EPOCH));
        });

        App.eventually().untilAsserted(() -> assertThat(notes()).containsExactlyInAnyOrder("overdue", "soon"));
        assertThat(handledAt.get("soon")).isAfterOrEqualTo(time.truncatedTo(ChronoUnit.MILLIS));
    }

    @Test
    void itIsStoredWithItsSendersTransactionOrNotAtAll() {
        assertThatThrownBy(() -> app.transactional(() -> {
                    bank.send(credit("rolled back"), LATER);
                    throw new IllegalStateException("later");
                }))
                .hasMessage("later");
        bank.send(credit("committed"), LATER);

        app.awaitIdle();
        assertThat(notes()).containsExactly("committed");
    }

    @Test
    void aFailingOneIsRetriedParkedAndHandledOnceWhenReplayed() {
        AtomicInteger attempts = new AtomicInteger();
        hooks.inCommand = (command, metadata) -> {
            throw new InvalidStateException("attempt " + attempts.incrementAndGet());
        };

        bank.send(credit("stubborn"), LATER);

        DeadLetter letter = awaitDeadLetterOf("bank.commands");
        assertThat(letter.type()).isEqualTo("Bank.Credit.v2");
        assertThat(letter.cause()).contains("attempt 4");
        assertThat(history().of(Wallet.class, id).commands().stream()).isEmpty();

        hooks.reset();
        app.deadLetters().replay(letter.id());
        awaitNotes("stubborn");
    }

    @Test
    void aKeyStoresItOnceAndIsNotThatOfACommandThatRunsNow() {
        bank.send(credit("keyed"), LATER.withIdempotencyKey(id));
        bank.send(credit("keyed"), LATER.withIdempotencyKey(id));

        assertThatThrownBy(() ->
                        bank.credit(credit("keyed"), CommandOptions.defaults().withIdempotencyKey(id)))
                .isInstanceOf(InvalidOperationException.class);
        app.awaitIdle();
        assertThat(notes()).containsExactly("keyed");
    }

    @Test
    void whatCouldNotRunIsRefusedAtOnce() {
        assertThatThrownBy(() -> bank.send(new Wallet.Credit(id, 0, null, null), LATER))
                .isInstanceOf(ValidationException.class);
        assertThatThrownBy(() -> bank.credit(credit("result"), LATER)).hasMessageContaining("void method");
        assertThatThrownBy(() -> bank.send(credit("far"), LATER.scheduledFor(Instant.MAX)))
                .isInstanceOf(InvalidDataException.class);
        assertThatThrownBy(() -> app.domain().process(new Wallet.Stamp(UUID.randomUUID()), LATER))
                .hasMessageContaining("does not come back the same");

        app.awaitIdle();
        assertThat(notes()).isEmpty();
    }

    private Wallet.Credit credit(String note) {
        return new Wallet.Credit(id, 1, note, null);
    }
}
