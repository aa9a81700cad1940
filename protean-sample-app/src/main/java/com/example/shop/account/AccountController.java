package com.example.shop.account;

import com.example.shop.Created;
import io.protean.Domain;
import io.protean.DomainRepository;
import java.math.BigDecimal;
import java.util.UUID;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/accounts")
class AccountController {
    private final Accounts accounts;
    private final DomainRepository<Account> repository;
    private final Domain domain;

    record Amount(BigDecimal amount) {}

    record Balance(BigDecimal balance, long version) {}

    AccountController(Accounts accounts, DomainRepository<Account> repository, Domain domain) {
        this.accounts = accounts;
        this.repository = repository;
        this.domain = domain;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    Created open(@RequestBody OpenAccount command) {
        return new Created(accounts.open(command));
    }

    @PostMapping("/{id}/deposits")
    void deposit(@PathVariable UUID id, @RequestBody Amount body) {
        accounts.deposit(new DepositCredit(id, body.amount()));
    }

    @PostMapping("/{id}/withdrawals")
    void withdraw(@PathVariable UUID id, @RequestBody Amount body) {
        accounts.withdraw(new WithdrawCredit(id, body.amount()));
    }

    @GetMapping("/{id}")
    Balance get(@PathVariable UUID id) {
        Account account = repository.get(id);
        return new Balance(account.balance(), account.getVersion());
    }

    @GetMapping("/{id}/statement")
    Statement statement(@PathVariable UUID id) {
        return domain.dispatch(new FindStatement(id));
    }
}
