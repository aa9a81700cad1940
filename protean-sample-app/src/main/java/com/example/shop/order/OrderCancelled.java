package com.example.shop.order;

import io.protean.annotation.Event;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Event(partOf = Order.class)
record OrderCancelled(UUID orderId, @Nullable String reason) {}
