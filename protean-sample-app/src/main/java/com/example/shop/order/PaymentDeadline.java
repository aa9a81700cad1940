package com.example.shop.order;

import io.protean.Metadata;
import io.protean.ProcessInstance;
import io.protean.annotation.Handle;
import io.protean.annotation.OnTimeout;
import io.protean.annotation.ProcessManager;
import io.protean.annotation.Step;
import java.time.Duration;
import java.util.UUID;
import org.springframework.beans.factory.annotation.Value;

/** Cancels an order that has not been paid in time. */
@ProcessManager(correlate = "orderId")
class PaymentDeadline {
    private final Orders orders;
    private final Duration timeout;

    PaymentDeadline(Orders orders, @Value("${shop.payment-timeout}") Duration timeout) {
        this.orders = orders;
        this.timeout = timeout;
    }

    @Handle
    @Step(start = true)
    void on(OrderPlaced event, ProcessInstance<Void> process, Metadata metadata) {
        process.setTimeout("payment", metadata.time().plus(timeout));
    }

    @Handle
    @Step(end = true)
    void on(OrderPaid event) {}

    @Handle
    @Step(end = true)
    void on(OrderCancelled event) {}

    @OnTimeout("payment")
    void overdue(ProcessInstance<Void> process) {
        orders.expire(new ExpireOrder(UUID.fromString(process.id())));
        process.end();
    }
}
