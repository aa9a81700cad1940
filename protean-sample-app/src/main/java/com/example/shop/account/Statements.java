package com.example.shop.account;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;
import java.math.BigDecimal;
import java.util.UUID;

@Projector(projectorFor = {StatementHead.class, StatementLine.class})
@Subscription(holdAggregate = true)
class Statements {
    private final DomainRepository<StatementHead> heads;
    private final DomainRepository<StatementLine> lines;

    Statements(DomainRepository<StatementHead> heads, DomainRepository<StatementLine> lines) {
        this.heads = heads;
        this.lines = lines;
    }

    @Handle
    void on(AccountOpened event) {
        heads.add(new StatementHead(event.accountId()));
    }

    @Handle
    void on(CreditDeposited event) {
        enter(event.accountId(), event.amount());
    }

    @Handle
    void on(CreditWithdrawn event) {
        enter(event.accountId(), event.amount().negate());
    }

    private void enter(UUID accountId, BigDecimal amount) {
        StatementHead head = heads.get(accountId);
        lines.add(head.enter(amount));
        heads.add(head);
    }
}
