package io.protean.test.internal.specimen;

import io.protean.AggregateRoot;
import io.protean.annotation.Event;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.persistence.Table;
import jakarta.validation.constraints.Size;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** An aggregate with children and an event. */
@Entity
@Table(name = "conformance_shipment")
public class Shipment extends AggregateRoot {
    @Event(partOf = Shipment.class)
    public record Packed(UUID shipment, String content) {}

    @Id
    public UUID id = UUID.randomUUID();

    @Size(max = 20)
    public String label = "";

    @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true, mappedBy = "shipment")
    @OrderBy("content")
    public List<Parcel> parcels = new ArrayList<>();

    public Shipment pack(String content) {
        parcels.add(new Parcel(this, content));
        raise(new Packed(id, content));
        return this;
    }
}
