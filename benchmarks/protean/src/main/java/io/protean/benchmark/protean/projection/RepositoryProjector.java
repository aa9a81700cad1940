package io.protean.benchmark.protean.projection;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.benchmark.protean.stored.Account;
import io.protean.benchmark.protean.stored.Application;
import io.protean.benchmark.workload.Balances;

@Projector(name = Application.SUBSCRIPTION, projectorFor = Balance.class)
public record RepositoryProjector(DomainRepository<Balance> repository, Balances balances) {
    @Handle
    void on(Account.Deposited event) {
        Balance balance = repository.findById(event.account()).orElseGet(() -> new Balance(event.account()));
        balance.add(event.amount());
        repository.add(balance);
        balances.added(event.amount());
    }
}
