package io.protean.test.internal.specimen;

import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.Table;
import java.util.UUID;

/** A child that knows its parent. */
@Entity
@Table(name = "conformance_parcel")
public class Parcel {
    @Id
    public UUID id = UUID.randomUUID();

    @ManyToOne
    public Shipment shipment;

    public String content;

    protected Parcel() {}

    Parcel(Shipment shipment, String content) {
        this.shipment = shipment;
        this.content = content;
    }
}
