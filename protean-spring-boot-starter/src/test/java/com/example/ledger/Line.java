package com.example.ledger;

import io.protean.annotation.Invariant;
import io.protean.exception.ValidationException;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Entity;
import jakarta.persistence.FetchType;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.ManyToOne;
import jakarta.persistence.OneToMany;
import jakarta.validation.constraints.Positive;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

@Entity
public class Line {

    @Id
    public UUID id = UUID.randomUUID();

    @ManyToOne(fetch = FetchType.LAZY)
    public Basket basket;

    public String product;

    @Positive
    public int quantity = 1;

    public boolean frozen;

    @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
    @JoinColumn(name = "line_id")
    public List<Remark> remarks = new ArrayList<>();

    @Invariant(Invariant.Phase.PRE)
    void mustNotBeFrozen() {
        if (frozen) {
            throw new ValidationException("The line is frozen");
        }
    }
}
