package com.example.bank;

import io.protean.DomainRepository;
import io.protean.Metadata;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;

@CommandHandler
record BankCommands(DomainRepository<Wallet> wallets, DomainRepository<Loan> loans, Hooks hooks) {
    @Handle
    long credit(Wallet.Credit command, Metadata metadata) {
        Wallet wallet = wallets.get(command.id()).credit(command.amount(), command.note());
        hooks.inCommand.accept(command, metadata);
        wallets.add(wallet);
        return wallet.balance();
    }

    @Handle
    void transfer(Wallet.Transfer command) {
        wallets.get(command.from()).credit(-command.amount(), "sent");
        wallets.get(command.to()).credit(command.amount(), "received");
    }

    @Handle
    void stamp(Wallet.Stamp command) {}

    /** Neither raises an event nor calls add. */
    @Handle
    void relabel(Loan.Relabel command) {
        loans.get(command.id()).label = command.label();
    }
}
