package com.example.shop.order;

import io.protean.annotation.Event;
import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;

@Event(partOf = Order.class)
public record OrderPlaced(UUID orderId, UUID customerId, List<OrderLine> items, BigDecimal total) {}
