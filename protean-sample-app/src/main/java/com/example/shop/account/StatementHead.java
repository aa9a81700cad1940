package com.example.shop.account;

import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.util.UUID;

/** The entries are rows of their own, so that adding one does not read all the others. */
@Entity
@Table(name = "statement_heads")
@Projection
class StatementHead {
    @Id
    private UUID accountId;

    private BigDecimal balance = BigDecimal.ZERO;
    private long entries;

    protected StatementHead() {}

    StatementHead(UUID accountId) {
        this.accountId = accountId;
    }

    StatementLine enter(BigDecimal amount) {
        balance = balance.add(amount);
        return new StatementLine(accountId, ++entries, amount, balance);
    }

    BigDecimal balance() {
        return balance;
    }
}
