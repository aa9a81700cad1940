package io.protean.benchmark.protean.projection;

import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Projection
@Table(name = "balances")
@SuppressWarnings("UnusedVariable") // Only the store reads the fields.
public class Balance {
    @Id
    private String id;

    private long balance;
    private long deposits;

    protected Balance() {}

    Balance(String id) {
        this.id = id;
    }

    void add(long amount) {
        balance += amount;
        deposits++;
    }
}
