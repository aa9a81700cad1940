package com.example.ledger;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import org.springframework.validation.annotation.Validated;

/** Method validation puts a proxy around this handler. */
@CommandHandler(partOf = Account.class)
@Validated
class AccountCommands {

    private final DomainRepository<Account> accounts;
    private final Script script;

    AccountCommands(DomainRepository<Account> accounts, Script script) {
        this.accounts = accounts;
        this.script = script;
    }

    @Handle
    String open(Account.Open command) {
        accounts.add(new Account(command.id(), command.owner()));
        return command.id();
    }

    @Handle
    long deposit(Account.Deposit command) {
        Account account = accounts.get(command.id());
        account.deposit(command.amount(), command.note());
        script.inCommand.accept(command);
        accounts.add(account);
        return account.balance();
    }
}
