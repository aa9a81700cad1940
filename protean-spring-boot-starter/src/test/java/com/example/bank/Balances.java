package com.example.bank;

import io.protean.DomainRepository;
import io.protean.Metadata;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;

@Projector(projectorFor = Balance.class)
public record Balances(DomainRepository<Balance> balances, Hooks hooks) {
    @Handle
    void on(Wallet.Credited event, Metadata metadata) {
        Balance balance = Balance.in(balances, event.id());
        balance.total += event.amount();
        balance.trail += metadata.aggregateVersion() + " ";
        balances.add(balance);
        hooks.inProjector.accept(event);
    }
}
