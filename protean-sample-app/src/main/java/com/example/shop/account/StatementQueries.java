package com.example.shop.account;

import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.annotation.Handle;
import io.protean.annotation.QueryHandler;

/** A query reads one snapshot, so the balance always fits the entries. */
@QueryHandler
class StatementQueries {
    private final DomainRepository<StatementHead> heads;
    private final DomainRepository<StatementLine> lines;

    StatementQueries(DomainRepository<StatementHead> heads, DomainRepository<StatementLine> lines) {
        this.heads = heads;
        this.lines = lines;
    }

    @Handle
    Statement find(FindStatement query) {
        Q inOrder = Q.where("accountId").exact(query.accountId()).orderBy("line");
        return new Statement(
                heads.get(query.accountId()).balance(),
                lines.find(inOrder).items().stream().map(StatementLine::toEntry).toList());
    }
}
