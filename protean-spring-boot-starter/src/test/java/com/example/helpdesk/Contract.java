package com.example.helpdesk;

import io.protean.EventSourcedAggregate;
import io.protean.annotation.Apply;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import java.util.ArrayList;
import java.util.List;

/** An event-sourced aggregate, which needs no field for its tenant. */
public class Contract extends EventSourcedAggregate {

    @Command(partOf = Contract.class)
    public record Book(String id, String work) {}

    @Event(partOf = Contract.class)
    public record Booked(String id, String work) {}

    private String id;
    private final List<String> booked = new ArrayList<>();

    public Contract book(String contract, String work) {
        raise(new Booked(contract, work));
        return this;
    }

    @Apply
    private void on(Booked event) {
        id = event.id();
        booked.add(event.work());
    }

    public List<String> booked() {
        return booked;
    }
}
