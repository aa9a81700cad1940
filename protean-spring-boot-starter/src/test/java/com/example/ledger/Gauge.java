package com.example.ledger;

import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Version;
import java.util.UUID;

/** A projection with a version of its own. */
@Entity
@Projection
public class Gauge {

    @Id
    public UUID id = UUID.randomUUID();

    @Version
    public Long revision;

    public long reading;
}
