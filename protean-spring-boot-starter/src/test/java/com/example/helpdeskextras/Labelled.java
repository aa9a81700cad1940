package com.example.helpdeskextras;

import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.HashSet;
import java.util.Set;
import org.hibernate.annotations.TenantId;

/** Has a collection, on a table in which ids may repeat among tenants. */
@Entity
@Table(name = "conversation")
public class Labelled {
    @Id
    public String id;

    @TenantId
    public String tenant;

    @ElementCollection
    public Set<String> labels = new HashSet<>();
}
