package com.example.shop.order;

import io.protean.annotation.Event;
import java.util.UUID;

@Event(partOf = Order.class)
record OrderShipped(UUID orderId) {}
