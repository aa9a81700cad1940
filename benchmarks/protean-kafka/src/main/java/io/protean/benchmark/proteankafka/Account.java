package io.protean.benchmark.proteankafka;

import io.protean.AggregateRoot;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Table(name = "accounts")
public class Account extends AggregateRoot {
    @Id
    private String id;

    @SuppressWarnings("UnusedVariable") // Only the store reads it.
    private long balance;

    @Command(partOf = Account.class)
    public record Open(String account) {}

    @Command(partOf = Account.class)
    public record Deposit(String account, long amount) {}

    @Event(partOf = Account.class, published = true)
    public record Deposited(String account, long amount) {}

    protected Account() {}

    Account(String id) {
        this.id = id;
    }

    public void deposit(long amount) {
        balance += amount;
        raise(new Deposited(id, amount));
    }
}
