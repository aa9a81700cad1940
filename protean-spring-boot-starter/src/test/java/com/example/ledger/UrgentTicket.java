package com.example.ledger;

import io.protean.annotation.Event;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import java.util.List;

/** A subclass with children that its parent lacks. */
@Entity
public class UrgentTicket extends Ticket {

    @Event(partOf = Ticket.class)
    public record Labelled(List<String> labels) {}

    @ElementCollection
    @CollectionTable(name = "ticket_labels")
    public List<String> labels;

    public void announce() {
        raise(new Labelled(labels));
    }
}
