package com.example.shop.order;

import static java.util.Objects.requireNonNullElse;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotNull;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Command(partOf = Order.class)
record PlaceOrder(@Nullable UUID orderId, @NotNull UUID customerId, List<@NotNull OrderLine> items) {

    PlaceOrder {
        // Whether an order may be empty is the order's rule, however the request spells "no items".
        items = requireNonNullElse(items, List.of());
    }
}
