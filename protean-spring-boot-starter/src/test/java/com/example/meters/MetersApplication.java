package com.example.meters;

import io.protean.AggregateRoot;
import io.protean.SubscriptionProfile;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.stream.IntStream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.JdbcTemplate;

/** The least that a backlog needs: many small events, and a projector that counts them. */
@SpringBootApplication
public class MetersApplication {

    @Entity(name = "meter")
    public static class Meter extends AggregateRoot {
        @Id
        public int id;

        public void tick(int times) {
            IntStream.range(0, times).forEach(number -> raise(new Ticked(id, number)));
        }
    }

    @Event(partOf = Meter.class)
    public record Ticked(int meter, int number) {}

    @Projector(profile = SubscriptionProfile.BATCH)
    record Readings(JdbcTemplate sql) {
        /** A tick that comes twice, or out of turn, finds no row. */
        @Handle
        void on(Ticked event) {
            if (sql.update(
                            "update reading set ticks = ticks + 1 where meter = ? and ticks = ?",
                            event.meter(),
                            event.number())
                    != 1) {
                throw new IllegalStateException("Out of turn: " + event);
            }
        }
    }

    public static void main(String[] args) {
        SpringApplication.run(MetersApplication.class, args);
    }
}
