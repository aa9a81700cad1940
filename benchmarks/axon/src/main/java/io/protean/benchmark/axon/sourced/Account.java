package io.protean.benchmark.axon.sourced;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import io.protean.benchmark.axon.AxonBank;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.eventsourcing.EventSourcingHandler;
import org.axonframework.modelling.command.AggregateIdentifier;
import org.axonframework.spring.stereotype.Aggregate;
import org.jspecify.annotations.Nullable;

@Aggregate(snapshotTriggerDefinition = "snapshotTrigger", cache = "accountCache")
@JsonAutoDetect(fieldVisibility = JsonAutoDetect.Visibility.ANY)
public class Account {
    @AggregateIdentifier
    @SuppressWarnings("UnusedVariable") // Only Axon reads it.
    private @Nullable String id;

    @SuppressWarnings("UnusedVariable") // Only the store reads it.
    private long balance;

    protected Account() {}

    @CommandHandler
    Account(AxonBank.Open command) {
        apply(new AxonBank.Opened(command.account()));
    }

    @CommandHandler
    void deposit(AxonBank.Deposit command) {
        apply(new AxonBank.Deposited(command.account(), command.amount()));
    }

    @EventSourcingHandler
    void on(AxonBank.Opened event) {
        id = event.account();
    }

    @EventSourcingHandler
    void on(AxonBank.Deposited event) {
        balance += event.amount();
    }
}
