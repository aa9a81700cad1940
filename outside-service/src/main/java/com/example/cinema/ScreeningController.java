package com.example.cinema;

import io.protean.DomainRepository;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.RequestParam;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/screenings/{id}")
class ScreeningController {

    private final BoxOffice boxOffice;
    private final DomainRepository<Attendance> attendances;

    ScreeningController(BoxOffice boxOffice, DomainRepository<Attendance> attendances) {
        this.boxOffice = boxOffice;
        this.attendances = attendances;
    }

    @PostMapping
    void schedule(@PathVariable String id, @RequestParam int seats) {
        boxOffice.schedule(new Screening.Schedule(id, seats));
    }

    @PostMapping("/reservations")
    void reserve(@PathVariable String id, @RequestParam int seats) {
        boxOffice.reserve(new Screening.Reserve(id, seats));
    }

    @GetMapping("/visitors")
    int visitors(@PathVariable String id) {
        return attendances.get(id).visitors();
    }
}
