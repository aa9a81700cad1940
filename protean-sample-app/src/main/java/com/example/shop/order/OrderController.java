package com.example.shop.order;

import com.example.shop.Created;
import io.protean.DomainRepository;
import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PostMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/orders")
class OrderController {

    private final Orders orders;
    private final DomainRepository<OrderSummary> summaries;

    record Cancellation(@Nullable String reason) {}

    record Refund(@Nullable BigDecimal amount, @Nullable String reason) {}

    OrderController(Orders orders, DomainRepository<OrderSummary> summaries) {
        this.orders = orders;
        this.summaries = summaries;
    }

    @PostMapping
    @ResponseStatus(HttpStatus.CREATED)
    Created place(@RequestBody PlaceOrder command) {
        return new Created(orders.place(command));
    }

    @PostMapping("/{id}/pay")
    void pay(@PathVariable UUID id) {
        orders.pay(new PayOrder(id));
    }

    @PostMapping("/{id}/ship")
    void ship(@PathVariable UUID id) {
        orders.ship(new ShipOrder(id));
    }

    @PostMapping("/{id}/deliver")
    void deliver(@PathVariable UUID id) {
        orders.deliver(new DeliverOrder(id));
    }

    @PostMapping("/{id}/cancel")
    void cancel(@PathVariable UUID id, @RequestBody Cancellation body) {
        orders.cancel(new CancelOrder(id, body.reason()));
    }

    @PostMapping("/{id}/refund")
    void refund(@PathVariable UUID id, @RequestBody Refund body) {
        orders.refund(new RequestRefund(id, body.amount(), body.reason()));
    }

    @GetMapping("/{id}")
    OrderSummary get(@PathVariable UUID id) {
        return summaries.get(id);
    }
}
