package com.example.shop.inventory;

import io.protean.annotation.Event;
import java.util.UUID;

@Event(partOf = Inventory.class)
record StockReserved(String productId, UUID orderId, int quantity) {}
