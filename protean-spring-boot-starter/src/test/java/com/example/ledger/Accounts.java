package com.example.ledger;

import io.protean.CommandOptions;
import io.protean.annotation.CommandGateway;
import java.util.UUID;

@CommandGateway
public interface Accounts {

    String open(Account.Open command);

    long deposit(Account.Deposit command);

    long deposit(Account.Deposit command, CommandOptions options);

    default String openNew() {
        return open(new Account.Open(UUID.randomUUID().toString(), null, null));
    }

    default long deposit(String id, long amount) {
        return deposit(new Account.Deposit(id, amount, null));
    }
}
