package com.example.parcels.scales;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.JdbcTemplate;

/** A deployment that handles a type which the others know and leave alone. */
@SpringBootApplication
public class ParcelsWithScales {

    @Entity(name = "parcel")
    public static class Parcel extends AggregateRoot {
        @Id
        public String id;

        public void weighAndSend() {
            raise(new Weighed(id));
            raise(new Sent(id));
        }
    }

    @Event(partOf = Parcel.class)
    record Sent(String id) {}

    @Event(partOf = Parcel.class)
    record Weighed(String id) {}

    @EventHandler
    record Tracker(JdbcTemplate sql) {
        @Handle
        void on(Sent event) {
            sql.update("insert into tracked (parcel, what) values (?, 'sent')", event.id());
        }

        @Handle
        void on(Weighed event) {
            sql.update("insert into tracked (parcel, what) values (?, 'weighed')", event.id());
        }
    }
}
