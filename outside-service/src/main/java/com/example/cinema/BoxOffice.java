package com.example.cinema;

import io.protean.annotation.CommandGateway;

@CommandGateway
interface BoxOffice {

    void schedule(Screening.Schedule command);

    void reserve(Screening.Reserve command);
}
