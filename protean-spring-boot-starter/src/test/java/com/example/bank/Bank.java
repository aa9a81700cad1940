package com.example.bank;

import io.protean.CommandOptions;
import io.protean.annotation.CommandGateway;

@CommandGateway
public interface Bank {
    long credit(Wallet.Credit command, CommandOptions options);

    void send(Wallet.Credit command, CommandOptions options);

    default long credit(String id, long amount, String note) {
        return credit(new Wallet.Credit(id, amount, note, null), CommandOptions.defaults());
    }
}
