package com.example.shop.inventory;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;

@CommandHandler(partOf = Inventory.class)
class InventoryCommands {

    private final DomainRepository<Inventory> inventories;

    InventoryCommands(DomainRepository<Inventory> inventories) {
        this.inventories = inventories;
    }

    @Handle
    void set(SetStock command) {
        Inventory inventory =
                inventories.findById(command.productId()).orElseGet(() -> new Inventory(command.productId()));
        inventory.restock(command.quantity());
        inventories.add(inventory);
    }
}
