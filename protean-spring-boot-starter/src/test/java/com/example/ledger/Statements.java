package com.example.ledger;

import io.protean.DomainRepository;
import io.protean.annotation.DomainQuery;
import io.protean.annotation.Handle;
import io.protean.annotation.QueryHandler;
import jakarta.validation.constraints.NotBlank;

/** Answers for an account, after doing whatever a test has scripted. */
@QueryHandler
public class Statements {

    @DomainQuery
    public record BalanceOf(@NotBlank String account) {}

    @DomainQuery
    public record Unanswered() {}

    private final DomainRepository<Account> accounts;
    private final Script script;

    Statements(DomainRepository<Account> accounts, Script script) {
        this.accounts = accounts;
        this.script = script;
    }

    @Handle
    long balance(BalanceOf query) {
        script.inQuery.run();
        return accounts.get(query.account()).balance();
    }
}
