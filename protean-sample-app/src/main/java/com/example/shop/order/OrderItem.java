package com.example.shop.order;

import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import jakarta.persistence.Table;
import java.util.UUID;

@Entity
@Table(name = "order_items")
class OrderItem {

    @Id
    private UUID id;

    @Embedded
    private OrderLine line;

    protected OrderItem() {}

    OrderItem(OrderLine line) {
        this.id = UUID.randomUUID();
        this.line = line;
    }

    Money subtotal() {
        return new Money(line.unitPrice()).times(line.quantity());
    }
}
