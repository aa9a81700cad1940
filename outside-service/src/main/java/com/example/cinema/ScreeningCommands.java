package com.example.cinema;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;

@CommandHandler(partOf = Screening.class)
class ScreeningCommands {

    private final DomainRepository<Screening> screenings;

    ScreeningCommands(DomainRepository<Screening> screenings) {
        this.screenings = screenings;
    }

    @Handle
    void schedule(Screening.Schedule command) {
        screenings.add(new Screening(command.screening(), command.seats()));
    }

    @Handle
    void reserve(Screening.Reserve command) {
        Screening screening = screenings.get(command.screening());
        screening.reserve(command.seats());
        screenings.add(screening);
    }
}
