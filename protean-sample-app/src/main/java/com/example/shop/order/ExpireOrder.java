package com.example.shop.order;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotNull;
import java.util.UUID;

@Command(partOf = Order.class)
record ExpireOrder(@NotNull UUID orderId) {}
