package io.protean.internal.delivery.coordination;

import static org.assertj.core.api.Assertions.assertThat;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import io.protean.internal.memory.InMemory;
import io.protean.internal.model.Problems;
import io.protean.internal.model.message.Extensions;
import io.protean.internal.persistence.provider.DatabaseSetup;
import io.protean.internal.runtime.DomainRuntime;
import io.protean.internal.support.concurrent.Deadline;
import jakarta.persistence.Id;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class LeaseCoordinatorTest {

    static class Bell extends AggregateRoot {
        @Id
        int id;
    }

    @Event(partOf = Bell.class)
    record Rung() {}

    @EventHandler
    record First() {
        @Handle
        void on(Rung event) {}
    }

    @EventHandler
    record Second() {
        @Handle
        void on(Rung event) {}
    }

    @Test
    void aStopWhileLeasesAreBeingTakenLeavesNoSubscriptionRunningUntilTheDeadline() {
        DatabaseSetup noDatabases = new DatabaseSetup(Map.of(), List.of(), List.of(), true, true);
        try (DomainRuntime domain = InMemory.create(
                        "tower",
                        List.of(Bell.class, First.class, Second.class),
                        new InMemory.Options(false, Clock.systemUTC(), noDatabases, null, Extensions.NONE, List.of()),
                        new Problems())
                .runtime()) {
            LeaseCoordinator coordinator = domain.engine().subscriptions();
            for (int round = 0; round < 100; round++) {
                Deadline deadline = Deadline.in(Duration.ofSeconds(20));
                coordinator.start();
                while (coordinator.running() == 0 && !deadline.hasPassed()) {
                    Thread.onSpinWait();
                }

                coordinator.stop(deadline);

                assertThat(deadline.hasPassed())
                        .as("round %d waited out its deadline", round)
                        .isFalse();
            }
        }
    }
}
