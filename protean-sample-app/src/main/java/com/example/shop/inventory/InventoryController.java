package com.example.shop.inventory;

import io.protean.DomainRepository;
import org.springframework.http.HttpStatus;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.PutMapping;
import org.springframework.web.bind.annotation.RequestBody;
import org.springframework.web.bind.annotation.RequestMapping;
import org.springframework.web.bind.annotation.ResponseStatus;
import org.springframework.web.bind.annotation.RestController;

@RestController
@RequestMapping("/inventory/{productId}")
class InventoryController {

    private final Stock stock;
    private final DomainRepository<Inventory> inventories;

    record Quantity(long quantity) {}

    record Level(long available, long reserved) {}

    InventoryController(Stock stock, DomainRepository<Inventory> inventories) {
        this.stock = stock;
        this.inventories = inventories;
    }

    @PutMapping
    @ResponseStatus(HttpStatus.NO_CONTENT)
    void set(@PathVariable String productId, @RequestBody Quantity body) {
        stock.set(new SetStock(productId, body.quantity()));
    }

    @GetMapping
    Level get(@PathVariable String productId) {
        Inventory inventory = inventories.get(productId);
        return new Level(inventory.available(), inventory.reserved());
    }
}
