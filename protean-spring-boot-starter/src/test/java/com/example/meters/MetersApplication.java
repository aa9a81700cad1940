package com.example.meters;

import io.protean.AggregateRoot;
import io.protean.SubscriptionProfile;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.transaction.support.TransactionSynchronization;
import org.springframework.transaction.support.TransactionSynchronizationManager;

/** The least that a backlog needs: many small events, and a projector that counts them. */
@SpringBootApplication
public class MetersApplication {

    @Entity(name = "meter")
    public static class Meter extends AggregateRoot {
        @Id
        public int id;

        public void tick(int from, int until) {
            IntStream.range(from, until).forEach(number -> raise(new Ticked(id, number)));
        }
    }

    @Event(partOf = Meter.class)
    public record Ticked(int meter, int number) {}

    @Projector(profile = SubscriptionProfile.BATCH)
    record Readings(JdbcTemplate sql) {
        @Handle
        void on(Ticked event) {
            Updates updates = TransactionSynchronizationManager.getSynchronizations().stream()
                    .filter(Updates.class::isInstance)
                    .map(Updates.class::cast)
                    .findFirst()
                    .orElseGet(() -> new Updates(sql, new ArrayList<>()));
            if (updates.ticks().isEmpty()) {
                TransactionSynchronizationManager.registerSynchronization(updates);
            }
            updates.ticks().add(new Object[] {event.meter(), event.number()});
        }
    }

    /** One round trip for a transaction's ticks, since half a million would starve the tests that run beside this one. */
    private record Updates(JdbcTemplate sql, List<Object[]> ticks) implements TransactionSynchronization {
        /** A tick that comes twice, or out of turn, finds no row. */
        @Override
        public void beforeCommit(boolean readOnly) {
            int[] rows = sql.batchUpdate("update reading set ticks = ticks + 1 where meter = ? and ticks = ?", ticks);
            if (IntStream.of(rows).anyMatch(count -> count != 1)) {
                throw new IllegalStateException("A tick is out of turn");
            }
        }
    }

    public static void main(String[] args) {
        SpringApplication.run(MetersApplication.class, args);
    }
}
