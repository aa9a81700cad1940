package com.example.ledger;

import io.protean.AggregateRoot;
import io.protean.annotation.Aggregate;
import io.protean.annotation.Event;
import jakarta.persistence.Entity;
import jakarta.persistence.GeneratedValue;
import jakarta.persistence.GenerationType;
import jakarta.persistence.Id;

/** An aggregate whose id comes from the database. */
@Entity
@Aggregate(category = "support")
public class Ticket extends AggregateRoot {

    @Event(partOf = Ticket.class, name = "TicketOpened", version = 2)
    public record Opened() {}

    @Id
    @GeneratedValue(strategy = GenerationType.IDENTITY)
    public Long id;

    public static Ticket open() {
        Ticket ticket = new Ticket();
        ticket.raise(new Opened());
        return ticket;
    }
}
