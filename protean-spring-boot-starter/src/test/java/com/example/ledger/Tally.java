package com.example.ledger;

import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** Adds up, so that an event that is applied twice or not at all shows. */
@Entity
@Projection
public class Tally {

    @Id
    public String id;

    public long deposits;
    public long total;

    public static Tally of(String id) {
        Tally tally = new Tally();
        tally.id = id;
        return tally;
    }
}
