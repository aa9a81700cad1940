package io.protean.starter;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.example.bank.Loan;
import io.protean.DeadLetter;
import io.protean.ProcessInstance;
import io.protean.exception.ExpectedVersionException;
import io.protean.internal.persistence.unitofwork.StoreUnavailable;
import io.protean.internal.persistence.unitofwork.UnitOfWork;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.runtime.EngineStorage;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(BankContract.Setup.class)
class ProcessManagersTest extends BankContract {
    private static final String COLLECTING = "bank.Collecting";

    @Test
    void anInstanceKeepsItsStateFromItsStartToItsEndAndIgnoresWhatIsOutside() {
        loans.add(Loan.of(id, new Loan.Requested(id), granted(), new Loan.Extended(id)));
        raise(granted());
        raise(new Loan.Extended(id));
        raise(new Loan.Extended(null));
        awaitNotes("granted", "extension 1", "granted again", "extension 2");

        repay();
        awaitNotes("granted", "extension 1", "granted again", "extension 2", "repaid");
        try (LogRecords log = new LogRecords("io.protean.internal.delivery.process")) {
            raise(granted());
            raise(granted());
            raise(new Loan.Extended(id));

            app.awaitIdle();
            assertThat(log.named(COLLECTING + " ignores the starting event")).hasSize(1);
        }
        assertThat(notes()).hasSize(5);
    }

    @Test
    void anotherAggregatesEventThatArrivesBeforeTheStartIsNotLost() {
        repay();
        app.awaitIdle();

        loans.add(Loan.of(id, granted()));

        awaitNotes("granted", "repaid");
    }

    @Test
    @Tag("slow")
    void whatFollowedAStartThatWasParkedIsHandledAfterItsReplay() {
        assumeTrue(setup != Setup.INLINE, "inline, the failure reaches the caller");
        hooks.inProcess = (step, process) -> assertThat(step).isNotEqualTo("granted");
        loans.add(Loan.of(id, new Loan.Requested(id), granted(), new Loan.Extended(id)));
        DeadLetter start = awaitDeadLetterOf(COLLECTING);
        app.awaitIdle();

        hooks.reset();
        app.deadLetters().replay(start.id());

        awaitNotes("granted", "extension 1");
    }

    @Test
    @Tag("slow")
    void anEarlyEventThatFailsIsParkedInPlaceOfTheStart() {
        assumeTrue(setup != Setup.INLINE, "inline, the failure reaches the caller");
        hooks.inProcess = (step, process) -> assertThat(step).isNotEqualTo("repaid");
        repay();
        app.awaitIdle();

        loans.add(Loan.of(id, granted()));

        DeadLetter early = awaitDeadLetterOf(COLLECTING);
        assertThat(early.type()).isEqualTo("Bank.Repaid.v1");
        assertThat(notes()).containsExactly("granted");
        hooks.reset();
        app.deadLetters().replay(early.id());
        awaitNotes("granted", "repaid");
    }

    @Test
    void anEarlyEventThatMeetsAnOutageStaysInTheTransactionOfTheStart() {
        assumeTrue(setup != Setup.INLINE, "inline, the failure reaches the caller");
        Map<String, UnitOfWork> lastRanIn = new ConcurrentHashMap<>();
        hooks.inProcess = (step, process) -> {
            UnitOfWork work = app.bean(DomainRuntime.class)
                    .path()
                    .transactions()
                    .provider()
                    .currentWork();
            if (lastRanIn.put(step, work) == null && step.equals("repaid")) {
                throw new StoreUnavailable("The cache", null);
            }
        };
        repay();
        app.awaitIdle();

        loans.add(Loan.of(id, granted()));

        awaitNotes("granted", "repaid");
        assertThat(lastRanIn.get("repaid")).isSameAs(lastRanIn.get("granted"));
    }

    @Test
    void aTimeoutFiresOnceUnlessItIsCancelledReplacedOrItsInstanceEnds() {
        hooks.inProcess = (step, process) -> {
            switch (step) {
                case "granted" -> {
                    process.setTimeout("reminder", Duration.ofDays(1));
                    process.setTimeout("last-call", Duration.ZERO);
                    process.cancelTimeout("last-call");
                }
                case "extension 1" -> process.setTimeout("reminder", Duration.ofMillis(100));
                case "reminder" -> process.setTimeout("last-call", Instant.EPOCH);
                default -> {
                    process.setTimeout("reminder", Duration.ZERO);
                    process.end();
                }
            }
        };

        loans.add(Loan.of(id, granted(), new Loan.Extended(id)));

        awaitNotes("granted", "extension 1", "reminder", "last call");
        app.awaitIdle();
        assertThat(notes()).hasSize(4);
        if (!app.isInMemory()) {
            assertThat(app.count("protean_system.held_messages")).isZero();
        }
    }

    @Test
    @Tag("slow")
    void aFailingTimeoutCommitsNothingAndOnceCancelledDoesNotFireOnReplay() {
        hooks.inProcess = (step, process) -> {
            switch (step) {
                case "granted" -> process.setTimeout("reminder", Duration.ZERO);
                case "reminder" -> process.setTimeout("misspelt", Duration.ZERO);
                default -> process.cancelTimeout("reminder");
            }
        };
        loans.add(Loan.of(id, granted()));

        DeadLetter letter = awaitDeadLetterOf(COLLECTING);
        assertThat(letter.type()).isEqualTo("bank.Collecting.timeout.reminder");
        assertThat(letter.cause()).contains("has no timeout 'misspelt'");

        raise(new Loan.Extended(id));
        awaitNotes("granted", "extension 1");
        hooks.reset();
        app.deadLetters().replay(letter.id());

        app.awaitIdle();
        assertThat(notes()).containsExactly("granted", "extension 1");
    }

    @Test
    void aFailedStepLeavesNeitherStateNorTimeoutNorCommand() {
        loans.add(Loan.of(id, granted()));
        awaitNotes("granted");
        hooks.inProcess = (step, process) -> {
            hooks.reset();
            process.setTimeout("reminder", Duration.ZERO);
            throw new ExpectedVersionException("once");
        };

        raise(new Loan.Extended(id));

        app.awaitIdle();
        assertThat(notes()).containsExactly("granted", "extension 1");
    }

    @Test
    void anInstanceCannotBeChangedAfterItsStep() {
        CompletableFuture<ProcessInstance<?>> leaked = new CompletableFuture<>();
        hooks.inProcess = (step, process) -> leaked.complete(process);

        loans.add(Loan.of(id, granted()));

        awaitNotes("granted");
        assertThatThrownBy(leaked.join()::end).hasMessageContaining("would be lost");
    }

    @Test
    @Tag("slow")
    void onlyWhatIsNotRunningIsForgottenAfterTheRetention() {
        String running = newId();
        String awaited = newId();
        loans.add(Loan.of(running, new Loan.Granted(running, id)));
        loans.add(Loan.of(id, granted()));
        awaitNotes("granted", "granted");
        repay();
        app.transactional(() -> wallets.get(walletWith(0)).repay(awaited));
        app.awaitIdle();

        assertThat(app.bean(EngineStorage.class)
                        .processes()
                        .prune(Duration.ZERO, 1000)
                        .earlyEvents())
                .isPositive();

        raise(granted());
        app.awaitIdle();
        loans.add(Loan.of(awaited, new Loan.Granted(awaited, id), new Loan.Extended(running)));
        app.awaitIdle();
        assertThat(notes()).containsExactly("granted", "granted", "repaid", "granted", "granted", "extension 1");
    }

    private Loan.Granted granted() {
        return new Loan.Granted(id, id);
    }

    private void raise(Object event) {
        app.domain().inUnitOfWork(() -> {
            loans.get(id).note(event);
            return event;
        });
    }

    private void repay() {
        app.domain().inUnitOfWork(() -> {
            wallets.get(id).repay(id);
            return id;
        });
    }
}
