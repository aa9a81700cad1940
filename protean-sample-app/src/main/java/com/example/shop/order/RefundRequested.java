package com.example.shop.order;

import io.protean.annotation.Event;
import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Event(partOf = Order.class)
record RefundRequested(
        UUID orderId,
        UUID customerId,
        BigDecimal amount,
        @Nullable String reason) {}
