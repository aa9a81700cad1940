package com.example.bank;

import io.protean.DomainRepository;
import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** Adds up, and keeps the order, so that an event that is applied twice, late or not at all shows. */
@Entity
@Projection
public class Balance {
    @Id
    public String id;

    public long total;
    public long repayments;
    public String trail = "";

    static Balance in(DomainRepository<Balance> balances, String id) {
        return balances.findById(id).orElseGet(() -> {
            Balance balance = new Balance();
            balance.id = id;
            return balance;
        });
    }
}
