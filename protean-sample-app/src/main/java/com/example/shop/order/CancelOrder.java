package com.example.shop.order;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Size;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Command(partOf = Order.class)
record CancelOrder(
        @NotNull UUID orderId, @Size(max = 500) @Nullable String reason) {}
