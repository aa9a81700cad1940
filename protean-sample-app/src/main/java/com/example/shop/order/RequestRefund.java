package com.example.shop.order;

import io.protean.annotation.Command;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Command(partOf = Order.class)
record RequestRefund(
        @NotNull UUID orderId,

        @Positive @Digits(integer = 18, fraction = 6) @Nullable
        BigDecimal amount,

        @Size(max = 500) @Nullable String reason) {}
