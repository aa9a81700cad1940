package io.protean.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.protean.AggregateRoot;
import io.protean.CommandOptions;
import io.protean.DomainRepository;
import io.protean.ProcessInstance;
import io.protean.annotation.Command;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.annotation.Invariant;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Step;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ObjectNotFoundException;
import io.protean.exception.ValidationException;
import jakarta.validation.constraints.Max;
import java.math.BigDecimal;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.opentest4j.AssertionFailedError;
import org.springframework.beans.factory.annotation.Autowired;

class DomainFixtureTest {
    @Command(partOf = Kettle.class)
    record Boil(String id, BigDecimal litres) {}

    @Event(partOf = Kettle.class)
    record Filled(String id, BigDecimal litres) {}

    /** No signature mentions it. */
    @Event(partOf = Kettle.class)
    record Whistled(Instant time) {}

    static class Kettle extends AggregateRoot {
        String id;

        @Max(2)
        BigDecimal litres = BigDecimal.ZERO;

        boolean broken;

        Kettle fill(BigDecimal more) {
            litres = litres.add(more);
            raise(new Filled(id, more));
            return this;
        }

        void whistle(Instant time) {
            raise(new Whistled(time));
        }

        @Invariant(Invariant.Phase.PRE)
        void mustWork() {
            if (broken) {
                throw new ValidationException("It is broken");
            }
        }
    }

    @CommandHandler
    record Kitchen(DomainRepository<Kettle> kettles) {
        @Handle
        String on(Boil command) {
            Kettle kettle = new Kettle();
            kettle.id = command.id();
            kettles.add(kettle.fill(command.litres()));
            return kettle.id;
        }
    }

    @ProcessManager(correlate = "id")
    record Timer(DomainRepository<Kettle> kettles, Clock clock, Duration interval) {
        @Handle
        @Step(start = true)
        void on(Filled event, ProcessInstance<Void> process) {
            process.setTimeout("whistle", interval);
        }

        @OnTimeout("whistle")
        void whistle(ProcessInstance<Void> process) {
            kettles.get(process.id()).whistle(clock.instant());
            process.setTimeout("whistle", interval);
        }
    }

    private final DomainFixture fixture =
            DomainFixture.of(Kitchen.class, Timer.class).with(Duration.ofMinutes(2));
    private final Instant start = fixture.clock().instant();

    @Test
    void timePassesThroughEachTimeoutAtItsOwnTime() {
        fixture.when(new Boil("k", new BigDecimal("1.50")))
                .thenResult("k")
                .thenEvents(new Filled("k", new BigDecimal("1.5")))
                .thenNoCommands()
                .and()
                .whenTimePasses(Duration.ofMinutes(5))
                .thenEvents(new Whistled(start.plusSeconds(120)), new Whistled(start.plusSeconds(240)));

        assertThat(fixture.clock().instant()).isEqualTo(start.plusSeconds(300));
    }

    @Test
    void aScheduledCommandWaitsForItsTime() {
        fixture.when(new Boil("k", BigDecimal.ONE), CommandOptions.defaults().scheduledFor(start.plusSeconds(60)))
                .thenNoEvents()
                .and()
                .whenTimePasses(Duration.ofSeconds(60))
                .thenCommands(new Boil("k", BigDecimal.ONE));
    }

    @Test
    void aFailureShowsExpectedBesideActual() {
        Outcome outcome = fixture.when(new Boil("k", BigDecimal.ONE));

        assertThatExceptionOfType(AssertionFailedError.class)
                .isThrownBy(
                        () -> outcome.thenEvents(new Filled("k", BigDecimal.ONE), new Filled("other", BigDecimal.TEN)))
                .satisfies(failure -> assertThat(failure.getMessage().lines().map(String::stripTrailing))
                        .containsExactly(
                                "Unexpected events:",
                                "  Expected                    | Actual",
                                "  Filled[id=k, litres=1]      | Filled[id=k, litres=1]",
                                "! Filled[id=other, litres=10] |"))
                .satisfies(failure -> assertThat(failure.getActual().getValue()).isEqualTo("Filled[id=k, litres=1]"));
    }

    @Test
    void everyCheckCanFail() {
        Outcome success = fixture.when(new Boil("k", BigDecimal.ONE));
        Outcome refusal = fixture.when(new Boil("big", BigDecimal.TEN)).thenFails(ValidationException.class, "litres");

        assertThat(List.<Runnable>of(
                        success::thenNoEvents,
                        () -> success.thenCommands(new Boil("k", BigDecimal.ONE)),
                        () -> success.thenResult("other"),
                        () -> success.thenState(Kettle.class, "missing", kettle -> {}),
                        () -> success.thenFails(ValidationException.class, ""),
                        refusal::thenNoEvents,
                        () -> refusal.thenFails(InvalidStateException.class, ""),
                        () -> refusal.thenFails(ValidationException.class, "other words"),
                        () -> DomainAssertions.assertInvalid(Kettle::new),
                        () -> DomainAssertions.assertInvalid(new Kettle(), kettle -> kettle.fill(BigDecimal.ONE)),
                        () -> DomainAssertions.assertValid(new Kettle().fill(BigDecimal.TEN))))
                .allSatisfy(check -> assertThatThrownBy(check::run).isInstanceOf(AssertionFailedError.class));
    }

    @Test
    void aHandlersFailureIsTheSteps() {
        fixture.givenEvents("absent", new Filled("absent", BigDecimal.ONE))
                .whenTimePasses(Duration.ofMinutes(2))
                .thenFails(ObjectNotFoundException.class, "Kettle absent");
    }

    @EventHandler
    record Alarm() {
        @Handle
        @SuppressWarnings("DoNotCallSuggester")
        void on(Filled event) {
            throw new InvalidStateException("ringing");
        }
    }

    @Test
    void oneHandlersFailureKeepsTheEventFromNoOther() {
        DomainFixture.of(Kitchen.class, Alarm.class, Timer.class)
                .with(Duration.ofMinutes(2))
                .when(new Boil("k", BigDecimal.ONE))
                .thenFails(InvalidStateException.class, "ringing")
                .and()
                .whenTimePasses(Duration.ofMinutes(2))
                .thenEvents(new Whistled(start.plusSeconds(120)));
    }

    @Test
    void whatCannotBeInjectedAsMeantIsRefused() {
        assertThatThrownBy(() -> DomainFixture.of(Timer.class)
                        .with(Duration.ZERO, Duration.ofDays(1))
                        .domain())
                .hasMessageContaining("Several");
        assertThatThrownBy(() ->
                        DomainFixture.of(Timer.class).with(fixture.domain().repositoryFor(Kettle.class)))
                .hasMessageContaining("givenState");
    }

    @Test
    void aMissingCollaboratorIsNamedWithTheRemedy() {
        assertThatThrownBy(() -> DomainFixture.of(Timer.class).domain())
                .hasMessageContainingAll("java.time.Duration", "Timer", "with(...)");
    }

    @Test
    void anAggregateIsCheckedByItself() {
        Kettle broken = new Kettle().fill(BigDecimal.ONE);
        broken.broken = true;

        assertThat(DomainAssertions.assertInvalid(() -> new Kettle().fill(BigDecimal.TEN))
                        .getErrors())
                .containsOnlyKeys("litres");
        assertThat(DomainAssertions.assertInvalid(broken, kettle -> kettle.fill(BigDecimal.ONE)))
                .hasMessage("It is broken");
        assertThat(DomainAssertions.raisedEvents(broken)).hasSize(1).isEqualTo(DomainAssertions.raisedEvents(broken));
    }

    @CommandHandler
    static class WiredKitchen {
        @Autowired
        private DomainRepository<Kettle> kettles;

        @Autowired
        private Supplier<String> answer;

        @Autowired
        private Runnable unused;

        @Handle
        String on(Boil command) {
            new Kitchen(kettles).on(command);
            return answer.get();
        }
    }

    @Test
    void autowiredFieldsAreFilledAndOneThatCannotBeIsNamed() {
        Supplier<String> answer = () -> "boiling";
        DomainFixture fixture = DomainFixture.of(WiredKitchen.class).with(answer);

        String result = fixture.domain().process(new Boil("k", BigDecimal.ONE));

        assertThat(result).isEqualTo("boiling");
        assertThat(fixture.domain().repositoryFor(Kettle.class).get("k").litres).isOne();
        assertThatThrownBy(() -> DomainFixture.of(WiredKitchen.class).given(new Boil("k", BigDecimal.ONE)))
                .hasMessageContainingAll("Supplier for the field WiredKitchen.answer", "Pass one to with(...)");
    }

    @CommandHandler
    static class KitchenWithDefault {
        @Autowired
        private Supplier<String> answer = () -> "by default";

        @Handle
        String on(Boil command) {
            return answer.get();
        }
    }

    @Test
    void anAutowiredFieldThatCannotBeFilledKeepsItsOwnValue() {
        String result = DomainFixture.of(KitchenWithDefault.class).domain().process(new Boil("k", BigDecimal.ONE));

        assertThat(result).isEqualTo("by default");
    }
}
