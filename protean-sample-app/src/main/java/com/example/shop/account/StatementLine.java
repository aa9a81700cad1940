package com.example.shop.account;

import io.protean.annotation.Projection;
import jakarta.persistence.Column;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.util.UUID;

@Entity
@Table(name = "statement_lines")
@Projection
class StatementLine {
    @Id
    private UUID id = UUID.randomUUID();

    @Column(updatable = false)
    private UUID accountId;

    @Column(updatable = false)
    private long line;

    private BigDecimal amount;
    private BigDecimal balance;

    protected StatementLine() {}

    StatementLine(UUID accountId, long line, BigDecimal amount, BigDecimal balance) {
        this.accountId = accountId;
        this.line = line;
        this.amount = amount;
        this.balance = balance;
    }

    Statement.Entry toEntry() {
        return new Statement.Entry(amount, balance);
    }
}
