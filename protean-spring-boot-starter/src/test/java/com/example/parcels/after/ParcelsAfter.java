package com.example.parcels.after;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.jdbc.core.simple.JdbcClient;

/** The new deployment: every class has moved, one is renamed, and there is a new type and a new version. */
@SpringBootApplication
public class ParcelsAfter {

    @Entity(name = "parcel")
    public static class Parcel extends AggregateRoot {
        @Id
        public String id;

        public void note(Object event) {
            raise(event);
        }
    }

    @Event(partOf = Parcel.class, name = "Sent")
    public record Dispatched(String id) {}

    @Event(partOf = Parcel.class, name = "Sent", version = 2)
    public record DispatchedBy(String id, String courier) {}

    @Event(partOf = Parcel.class)
    public record Delayed(String id) {}

    @Event(partOf = Parcel.class)
    public record Weighed(String id) {}

    @EventHandler
    record Tracker(JdbcClient sql) {
        @Handle
        void on(Dispatched event) {
            track(event.id(), "sent");
        }

        @Handle
        void on(DispatchedBy event) {
            track(event.id(), event.courier());
        }

        @Handle
        void on(Delayed event) {
            track(event.id(), "delayed");
        }

        private void track(String parcel, String what) {
            sql.sql("insert into tracked (parcel, what) values (?, ?)")
                    .params(parcel, what)
                    .update();
        }
    }
}
