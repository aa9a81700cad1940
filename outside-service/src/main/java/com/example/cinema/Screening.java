package com.example.cinema;

import io.protean.AggregateRoot;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import io.protean.exception.InvalidOperationException;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Positive;

@Entity
@Table(name = "screenings")
public class Screening extends AggregateRoot {

    @Id
    private String id;

    private int freeSeats;

    @Command(partOf = Screening.class)
    record Schedule(@NotBlank String screening, @Positive int seats) {}

    @Command(partOf = Screening.class)
    record Reserve(@NotBlank String screening, @Positive int seats) {}

    @Event(partOf = Screening.class)
    record SeatsReserved(String screening, int seats) {}

    protected Screening() {}

    Screening(String id, int seats) {
        this.id = id;
        this.freeSeats = seats;
    }

    void reserve(int seats) {
        if (seats > freeSeats) {
            throw new InvalidOperationException("Only " + freeSeats + " seats are free");
        }
        freeSeats -= seats;
        raise(new SeatsReserved(id, seats));
    }
}
