package com.example.bank;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.OnRebuild;
import io.protean.annotation.Projector;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A second projector of one projection, which also keeps something of its own. */
@Projector(projectorFor = Balance.class)
public class Repayments {
    public final Set<String> repaidLoans = ConcurrentHashMap.newKeySet();

    private final DomainRepository<Balance> balances;

    Repayments(DomainRepository<Balance> balances) {
        this.balances = balances;
    }

    @OnRebuild
    void forget() {
        repaidLoans.clear();
    }

    @Handle
    void on(Wallet.Repaid event) {
        Balance balance = Balance.in(balances, event.id());
        balance.repayments++;
        balances.add(balance);
        repaidLoans.add(String.valueOf(event.loanId()));
    }
}
