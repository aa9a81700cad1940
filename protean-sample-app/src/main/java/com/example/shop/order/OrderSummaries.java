package com.example.shop.order;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;
import java.util.UUID;

/** One order's events arrive in order, so its summary exists by the time that its status changes. */
@Projector(projectorFor = OrderSummary.class)
@Subscription(holdAggregate = true)
class OrderSummaries {

    private final DomainRepository<OrderSummary> summaries;

    OrderSummaries(DomainRepository<OrderSummary> summaries) {
        this.summaries = summaries;
    }

    @Handle
    void on(OrderPlaced event) {
        summaries.add(new OrderSummary(event));
    }

    @Handle
    void on(OrderPaid event) {
        move(event.orderId(), OrderStatus.PAID);
    }

    @Handle
    void on(OrderShipped event) {
        move(event.orderId(), OrderStatus.SHIPPED);
    }

    @Handle
    void on(OrderDelivered event) {
        move(event.orderId(), OrderStatus.DELIVERED);
    }

    @Handle
    void on(OrderCancelled event) {
        move(event.orderId(), OrderStatus.CANCELLED);
    }

    @Handle
    void on(RefundRequested event) {
        move(event.orderId(), OrderStatus.REFUND_REQUESTED);
    }

    private void move(UUID orderId, OrderStatus status) {
        OrderSummary summary = summaries.get(orderId);
        summary.moveTo(status);
        summaries.add(summary);
    }
}
