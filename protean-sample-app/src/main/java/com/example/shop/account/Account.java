package com.example.shop.account;

import io.protean.EventSourcedAggregate;
import io.protean.annotation.Apply;
import io.protean.exception.ValidationException;
import java.math.BigDecimal;
import java.util.UUID;

/** A customer's store credit. Business methods decide and raise; only the {@code @Apply} methods change the state. */
public class Account extends EventSourcedAggregate {
    private UUID id;
    private BigDecimal balance = BigDecimal.ZERO;

    private Account() {}

    static Account open(UUID id, String owner) {
        Account account = new Account();
        account.raise(new AccountOpened(id, owner));
        return account;
    }

    void deposit(BigDecimal amount) {
        raise(new CreditDeposited(id, amount));
    }

    void withdraw(BigDecimal amount) {
        if (amount.compareTo(balance) > 0) {
            throw new ValidationException("amount", "is not covered by the balance of " + balance.toPlainString());
        }
        raise(new CreditWithdrawn(id, amount));
    }

    @Apply
    void on(AccountOpened event) {
        id = event.accountId();
    }

    @Apply
    void on(CreditDeposited event) {
        balance = balance.add(event.amount());
    }

    @Apply
    void on(CreditWithdrawn event) {
        balance = balance.subtract(event.amount());
    }

    UUID id() {
        return id;
    }

    BigDecimal balance() {
        return balance;
    }
}
