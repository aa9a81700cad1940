package io.protean.benchmark.protean.sourced;

import io.protean.EventSourcedAggregate;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.Event;

class Account extends EventSourcedAggregate {
    private String id;

    @SuppressWarnings("UnusedVariable") // Only the store reads it.
    private long balance;

    @Command(partOf = Account.class)
    record Open(String account) {}

    @Command(partOf = Account.class)
    record Deposit(String account, long amount) {}

    @Event(partOf = Account.class)
    record Opened(String account) {}

    @Event(partOf = Account.class)
    record Deposited(String account, long amount) {}

    private Account() {}

    static Account open(String id) {
        Account account = new Account();
        account.raise(new Opened(id));
        return account;
    }

    void deposit(long amount) {
        raise(new Deposited(id, amount));
    }

    @Apply
    void on(Opened event) {
        id = event.account();
    }

    @Apply
    void on(Deposited event) {
        balance += event.amount();
    }
}
