package com.example.cinema;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;

@Projector(projectorFor = Attendance.class)
class Attendances {

    private final DomainRepository<Attendance> attendances;

    Attendances(DomainRepository<Attendance> attendances) {
        this.attendances = attendances;
    }

    @Handle
    void on(Screening.SeatsReserved event) {
        Attendance attendance =
                attendances.findById(event.screening()).orElseGet(() -> new Attendance(event.screening()));
        attendance.admit(event.seats());
        attendances.add(attendance);
    }
}
