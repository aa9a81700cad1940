package com.example.ledger;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;

/** An entity of the application's own, which is none of the domain's business. */
@Entity
public class Visitor {

    @Id
    public String name;
}
