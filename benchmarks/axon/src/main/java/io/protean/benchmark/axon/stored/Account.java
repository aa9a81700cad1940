package io.protean.benchmark.axon.stored;

import static org.axonframework.modelling.command.AggregateLifecycle.apply;

import io.protean.benchmark.axon.AxonBank;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Version;
import org.axonframework.commandhandling.CommandHandler;
import org.axonframework.spring.stereotype.Aggregate;

@Aggregate
@Entity
@Table(name = "accounts")
public class Account {
    @Id
    private String id;

    @Version
    private long version;

    @SuppressWarnings("UnusedVariable") // Only the store reads it.
    private long balance;

    protected Account() {}

    @CommandHandler
    Account(AxonBank.Open command) {
        id = command.account();
        apply(new AxonBank.Opened(id));
    }

    @CommandHandler
    void deposit(AxonBank.Deposit command) {
        balance += command.amount();
        apply(new AxonBank.Deposited(id, command.amount()));
    }
}
