package com.example.ledger;

import io.protean.DomainRepository;
import io.protean.annotation.ApplicationService;
import io.protean.annotation.UseCase;
import java.util.concurrent.Callable;
import org.springframework.transaction.annotation.Transactional;

@ApplicationService(partOf = Account.class)
public class Teller {

    private final DomainRepository<Account> accounts;

    Teller(DomainRepository<Account> accounts) {
        this.accounts = accounts;
    }

    /** Never calls add: what was loaded in the unit of work is stored anyway. */
    @UseCase
    @Transactional
    public void deposit(String id, long amount, Callable<?> meanwhile) throws Exception {
        accounts.get(id).deposit(amount, "teller");
        meanwhile.call();
    }
}
