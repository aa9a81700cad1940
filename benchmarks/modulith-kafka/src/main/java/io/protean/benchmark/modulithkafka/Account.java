package io.protean.benchmark.modulithkafka;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.persistence.Version;

@Entity
@Table(name = "accounts")
public class Account {
    @Id
    private String id;

    @Version
    private long version;

    @SuppressWarnings("UnusedVariable") // Only the store reads it.
    private long balance;

    protected Account() {}

    Account(String id) {
        this.id = id;
    }

    void deposit(long amount) {
        balance += amount;
    }
}
