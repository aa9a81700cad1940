package com.example.shop.order;

import static java.util.Objects.requireNonNullElse;

import com.example.shop.customer.Customer;
import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import io.protean.logging.WideEvent;
import java.time.Clock;
import java.util.UUID;

@CommandHandler(partOf = Order.class)
class OrderCommands {

    private final DomainRepository<Order> orders;
    private final DomainRepository<Customer> customers;
    private final Clock clock;

    OrderCommands(DomainRepository<Order> orders, DomainRepository<Customer> customers, Clock clock) {
        this.orders = orders;
        this.customers = customers;
        this.clock = clock;
    }

    @Handle
    UUID place(PlaceOrder command) {
        WideEvent.put("order_lines", command.items().size());
        Customer customer = customers.get(command.customerId());
        Order order = new Order(requireNonNullElse(command.orderId(), UUID.randomUUID()), customer, command.items());
        orders.add(order);
        return order.id();
    }

    @Handle
    void pay(PayOrder command) {
        Order order = orders.get(command.orderId());
        order.pay();
        orders.add(order);
    }

    @Handle
    void ship(ShipOrder command) {
        Order order = orders.get(command.orderId());
        order.ship();
        orders.add(order);
    }

    @Handle
    void deliver(DeliverOrder command) {
        Order order = orders.get(command.orderId());
        order.deliver(clock.instant());
        orders.add(order);
    }

    @Handle
    void cancel(CancelOrder command) {
        Order order = orders.get(command.orderId());
        order.cancel(command.reason());
        orders.add(order);
    }

    @Handle
    void expire(ExpireOrder command) {
        Order order = orders.get(command.orderId());
        order.expire();
        orders.add(order);
    }

    @Handle
    void refund(RequestRefund command) {
        Order order = orders.get(command.orderId());
        order.requestRefund(command.amount(), command.reason(), clock.instant());
        orders.add(order);
    }
}
