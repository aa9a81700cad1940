package com.example.ledger;

import io.protean.AggregateRoot;
import io.protean.annotation.Invariant;
import io.protean.exception.ValidationException;
import jakarta.persistence.CascadeType;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Embeddable;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.OneToMany;
import jakarta.persistence.OrderBy;
import jakarta.validation.constraints.PositiveOrZero;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;

/** An aggregate with children, grandchildren and a value object. */
@Entity
public class Basket extends AggregateRoot {

    @Embeddable
    public record Price(@PositiveOrZero BigDecimal amount, String currency) {}

    @Id
    public UUID id = UUID.randomUUID();

    public boolean sealed;

    @Embedded
    public Price price = new Price(BigDecimal.ONE, "EUR");

    @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true, mappedBy = "basket")
    @OrderBy("product")
    public List<Line> lines = new ArrayList<>();

    @ElementCollection(fetch = FetchType.EAGER)
    public Set<String> tags = new HashSet<>();

    public static Basket of(String... products) {
        Basket basket = new Basket();
        List.of(products).forEach(basket::add);
        return basket;
    }

    public void add(String product) {
        Line line = new Line();
        line.basket = this;
        line.product = product;
        line.remarks.add(new Remark());
        lines.add(line);
    }

    @Invariant
    void mustHaveLines() {
        if (lines.isEmpty()) {
            throw new ValidationException("A basket needs a line");
        }
    }

    @Invariant(Invariant.Phase.PRE)
    void mustNotBeSealed() {
        if (sealed) {
            throw new ValidationException("sealed", "The basket is sealed");
        }
    }
}
