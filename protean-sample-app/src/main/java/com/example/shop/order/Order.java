package com.example.shop.order;

import com.example.shop.customer.Customer;
import io.protean.AggregateRoot;
import io.protean.annotation.Invariant;
import io.protean.exception.InvalidStateException;
import io.protean.exception.ValidationException;
import jakarta.persistence.AttributeOverride;
import jakarta.persistence.CascadeType;
import jakarta.persistence.Column;
import jakarta.persistence.Embedded;
import jakarta.persistence.Entity;
import jakarta.persistence.EnumType;
import jakarta.persistence.Enumerated;
import jakarta.persistence.Id;
import jakarta.persistence.JoinColumn;
import jakarta.persistence.OneToMany;
import jakarta.persistence.Table;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Entity
@Table(name = "orders")
public class Order extends AggregateRoot {

    private static final int REFUND_WINDOW_DAYS = 30;

    @Id
    private UUID id;

    private UUID customerId;

    @Enumerated(EnumType.STRING)
    private OrderStatus status = OrderStatus.PLACED;

    @OneToMany(cascade = CascadeType.ALL, orphanRemoval = true)
    @JoinColumn(name = "order_id", nullable = false, updatable = false)
    private List<OrderItem> items = new ArrayList<>();

    @Embedded
    @AttributeOverride(name = "amount", column = @Column(name = "total"))
    private Money total;

    @Embedded
    @AttributeOverride(name = "amount", column = @Column(name = "refunded"))
    private Money refunded = Money.ZERO;

    private @Nullable Instant deliveredAt;

    protected Order() {}

    Order(UUID id, Customer customer, List<OrderLine> lines) {
        this.id = id;
        this.customerId = customer.id();
        lines.forEach(line -> items.add(new OrderItem(line)));
        this.total = items.stream().map(OrderItem::subtotal).reduce(Money.ZERO, Money::plus);
        raise(new OrderPlaced(id, customerId, List.copyOf(lines), total.amount()));
    }

    @Invariant
    void mustHaveItems() {
        if (items.isEmpty()) {
            throw new ValidationException("Order must contain at least one item");
        }
    }

    UUID id() {
        return id;
    }

    void pay() {
        require("pay for", OrderStatus.PLACED);
        status = OrderStatus.PAID;
        raise(new OrderPaid(id));
    }

    void ship() {
        require("ship", OrderStatus.PAID);
        status = OrderStatus.SHIPPED;
        raise(new OrderShipped(id));
    }

    void deliver(Instant now) {
        require("deliver", OrderStatus.SHIPPED);
        status = OrderStatus.DELIVERED;
        deliveredAt = now;
        raise(new OrderDelivered(id));
    }

    void cancel(@Nullable String reason) {
        require("cancel", OrderStatus.PLACED, OrderStatus.PAID);
        status = OrderStatus.CANCELLED;
        raise(new OrderCancelled(id, reason));
    }

    /** The payment may have come at the last moment, so this is the order's decision and not the timeout's. */
    void expire() {
        if (status == OrderStatus.PLACED) {
            cancel("Not paid in time");
        }
    }

    /** Refunds the amount asked for, or all that is left if that is less or no amount is given. */
    void requestRefund(@Nullable BigDecimal asked, @Nullable String reason, Instant now) {
        checkRefundable(now);
        Money refundable = total.minus(refunded);
        Money amount = asked == null ? refundable : new Money(asked).atMost(refundable);
        boolean stillOnItsWay = status == OrderStatus.SHIPPED;

        status = OrderStatus.REFUND_REQUESTED;
        refunded = refunded.plus(amount);
        raise(new RefundRequested(id, customerId, amount.amount(), reason));
        if (stillOnItsWay) {
            raise(new ShipmentInterceptRequested(id));
        }
    }

    private void checkRefundable(Instant now) {
        if (status != OrderStatus.SHIPPED && status != OrderStatus.DELIVERED) {
            throw new ValidationException("status", "Only shipped or delivered orders can be refunded");
        }
        if (deliveredAt != null && Duration.between(deliveredAt, now).toDays() > REFUND_WINDOW_DAYS) {
            throw new ValidationException("timing", "Refund window has expired (" + REFUND_WINDOW_DAYS + " days)");
        }
    }

    private void require(String action, OrderStatus... allowed) {
        if (!List.of(allowed).contains(status)) {
            throw new InvalidStateException("Cannot " + action + " an order that is " + status);
        }
    }
}
