package com.example.shop.inventory;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.PositiveOrZero;
import jakarta.validation.constraints.Size;

@Command(partOf = Inventory.class)
record SetStock(
        @NotBlank @Size(max = 255) String productId,
        @PositiveOrZero long quantity) {}
