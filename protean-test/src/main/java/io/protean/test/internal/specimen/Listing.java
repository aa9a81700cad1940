package io.protean.test.internal.specimen;

import io.protean.annotation.Projection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** A projection with a field of each kind. */
@Entity
@Table(name = "conformance_listing")
@Projection
public class Listing {
    /** Their names sort in another order than they are declared in. */
    public enum Grade {
        NEW,
        GOOD,
        BROKEN
    }

    @Embeddable
    public record Price(
            @Nullable BigDecimal amount, @Nullable String currency) {}

    @Id
    public String id;

    public @Nullable String name;
    public @Nullable Integer stock;
    public @Nullable Double rating;
    public @Nullable Price price;
    public @Nullable Grade grade;
    public @Nullable Instant listedAt;
    public @Nullable LocalDate availableFrom;
    public @Nullable UUID seller;
    public boolean featured;

    protected Listing() {}

    public Listing(String id, @Nullable String name, @Nullable Integer stock) {
        this.id = id;
        this.name = name;
        this.stock = stock;
    }
}
