package com.example.shop.inventory;

import com.example.shop.order.OrderLine;
import com.example.shop.order.OrderPlaced;
import io.protean.DomainRepository;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;

/** Reserves all of an order's items or none. An unknown product fails the event, which ends as a dead letter. */
@EventHandler(partOf = Inventory.class)
class StockReservations {

    private final DomainRepository<Inventory> inventories;

    StockReservations(DomainRepository<Inventory> inventories) {
        this.inventories = inventories;
    }

    @Handle
    void reserve(OrderPlaced event) {
        for (OrderLine item : event.items()) {
            Inventory inventory = inventories.get(item.productId());
            inventory.reserve(event.orderId(), item.quantity());
            inventories.add(inventory);
        }
    }
}
