package com.example.shop.inventory;

import io.protean.annotation.Event;

@Event(partOf = Inventory.class)
record StockSet(String productId, long quantity) {}
