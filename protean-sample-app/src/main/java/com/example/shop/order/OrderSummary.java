package com.example.shop.order;

import io.protean.annotation.Projection;
import jakarta.persistence.CollectionTable;
import jakarta.persistence.ElementCollection;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OrderColumn;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

@Entity
@Table(name = "order_summaries")
@Projection
public class OrderSummary {

    @Id
    private UUID id;

    private UUID customerId;

    @Enumerated(EnumType.STRING)
    private OrderStatus status = OrderStatus.PLACED;

    private BigDecimal total;

    @ElementCollection
    @CollectionTable(name = "order_summary_lines", joinColumns = @JoinColumn(name = "order_id"))
    @OrderColumn(name = "line")
    private List<OrderLine> items;

    protected OrderSummary() {}

    OrderSummary(OrderPlaced event) {
        this.id = event.orderId();
        this.customerId = event.customerId();
        this.total = event.total();
        this.items = new ArrayList<>(event.items());
    }

    void moveTo(OrderStatus status) {
        this.status = status;
    }

    public UUID getId() {
        return id;
    }

    public UUID getCustomerId() {
        return customerId;
    }

    public OrderStatus getStatus() {
        return status;
    }

    public BigDecimal getTotal() {
        return total;
    }

    public List<OrderLine> getItems() {
        return List.copyOf(items);
    }
}
