package com.example.parcels.before;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The old deployment of a rolling upgrade. */
@SpringBootApplication
public class ParcelsBefore {

    @Entity(name = "parcel")
    public static class Parcel extends AggregateRoot {
        @Id
        public String id;

        public void note(Object event) {
            raise(event);
        }
    }

    @Event(partOf = Parcel.class)
    public record Sent(String id) {}

    @Event(partOf = Parcel.class)
    public record Weighed(String id) {}

    @EventHandler
    record Tracker(JdbcClient sql) {
        @Handle
        void on(Sent event) {
            sql.sql("insert into tracked (parcel, what) values (?, 'sent')")
                    .param(event.id())
                    .update();
        }
    }
}
