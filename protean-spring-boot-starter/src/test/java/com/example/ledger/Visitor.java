package com.example.ledger;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.HashSet;
import java.util.Set;

/** An entity of the application's own, which is none of the domain's business. */
@Entity
public class Visitor {

    @Id
    public String name;

    @ElementCollection
    public Set<String> nicknames = new HashSet<>();
}
