package com.example.ledger;

import io.protean.AggregateRoot;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import io.protean.annotation.Sensitive;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.PositiveOrZero;

/** A flat aggregate. */
@Entity
public class Account extends AggregateRoot {

    @Command(partOf = Account.class)
    public record Open(
            @NotBlank String id, String owner, @Sensitive String password) {

        public Open {
            if ("illegal".equals(id)) {
                throw new IllegalArgumentException("That id is reserved");
            }
        }
    }

    @Command(partOf = Account.class)
    public record Deposit(String id, long amount, String note) {}

    @Event(partOf = Account.class)
    public record Deposited(String id, long amount, String note) {}

    @Event(partOf = Account.class)
    public record AlarmSet(String alarm) {}

    @Event(partOf = Account.class, published = true)
    public record Closed(String id) {}

    @Id
    private String id;

    @PositiveOrZero
    private long balance;

    private String owner;

    protected Account() {}

    public Account(String id, String owner) {
        this.id = id;
        this.owner = owner;
    }

    public void deposit(long amount, String note) {
        balance += amount;
        raise(new Deposited(id, amount, note));
        if (note != null && note.endsWith("!")) {
            raise(new AlarmSet(note));
        }
    }

    /** Raises an event and changes nothing. */
    public void close() {
        raise(new Closed(id));
    }

    public String id() {
        return id;
    }

    public long balance() {
        return balance;
    }
}
