package com.example.shop.account;

import static java.util.Objects.requireNonNullElse;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import java.util.UUID;

@CommandHandler(partOf = Account.class)
class AccountCommands {
    private final DomainRepository<Account> accounts;

    AccountCommands(DomainRepository<Account> accounts) {
        this.accounts = accounts;
    }

    @Handle
    UUID open(OpenAccount command) {
        Account account = Account.open(requireNonNullElse(command.accountId(), UUID.randomUUID()), command.owner());
        accounts.add(account);
        return account.id();
    }

    @Handle
    void deposit(DepositCredit command) {
        Account account = accounts.get(command.accountId());
        account.deposit(command.amount());
        accounts.add(account);
    }

    @Handle
    void withdraw(WithdrawCredit command) {
        Account account = accounts.get(command.accountId());
        account.withdraw(command.amount());
        accounts.add(account);
    }
}
