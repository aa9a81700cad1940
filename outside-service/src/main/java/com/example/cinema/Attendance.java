package com.example.cinema;

import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;

@Entity
@Table(name = "attendances")
@Projection
public class Attendance {

    @Id
    private String screening;

    private int visitors;

    protected Attendance() {}

    Attendance(String screening) {
        this.screening = screening;
    }

    void admit(int more) {
        visitors += more;
    }

    int visitors() {
        return visitors;
    }
}
