package com.example.parcels;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import io.protean.annotation.Handle;
import io.protean.annotation.Subscriber;
import jakarta.persistence.Id;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.springframework.boot.autoconfigure.SpringBootApplication;

/** A service that reads its own topic. */
@SpringBootApplication
class Parcels {

    static final List<Map<String, Object>> READ = new CopyOnWriteArrayList<>();

    @Event(partOf = Parcel.class, published = true)
    record Posted(String parcel) {}

    static class Parcel extends AggregateRoot {
        @Id
        private String id;

        Parcel() {}

        Parcel(String id) {
            this.id = id;
            raise(new Posted(id));
        }
    }

    @Subscriber(stream = "parcels.parcel", broker = "company")
    record Tracking() {
        @Handle
        void on(Map<String, Object> value) {
            READ.add(value);
        }
    }
}
