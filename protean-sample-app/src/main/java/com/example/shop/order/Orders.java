package com.example.shop.order;

import io.protean.annotation.CommandGateway;
import java.util.UUID;

@CommandGateway
interface Orders {

    UUID place(PlaceOrder command);

    void pay(PayOrder command);

    void ship(ShipOrder command);

    void deliver(DeliverOrder command);

    void cancel(CancelOrder command);

    void expire(ExpireOrder command);

    void refund(RequestRefund command);
}
