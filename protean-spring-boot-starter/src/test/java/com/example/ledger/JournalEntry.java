package com.example.ledger;

import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;

/** One handled event. The ids show the order of handling. */
@Entity
@Projection
public class JournalEntry {

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    public Long id;

    public String account;
    public long aggregateVersion;
    public String note;
}
