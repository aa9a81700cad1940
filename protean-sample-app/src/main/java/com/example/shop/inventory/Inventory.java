package com.example.shop.inventory;

import io.protean.AggregateRoot;
import io.protean.exception.InvalidOperationException;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import jakarta.validation.constraints.PositiveOrZero;
import java.util.UUID;

/** The stock of one product. */
@Entity
@Table(name = "inventory")
public class Inventory extends AggregateRoot {

    @Id
    private String productId;

    @PositiveOrZero
    private long available;

    private long reserved;

    protected Inventory() {}

    Inventory(String productId) {
        this.productId = productId;
    }

    void restock(long quantity) {
        available = quantity;
        raise(new StockSet(productId, quantity));
    }

    void reserve(UUID orderId, int quantity) {
        if (quantity > available) {
            throw new InvalidOperationException("Only " + available + " of " + productId + " left");
        }
        available -= quantity;
        reserved += quantity;
        raise(new StockReserved(productId, orderId, quantity));
    }

    long available() {
        return available;
    }

    long reserved() {
        return reserved;
    }
}
