package com.example.shop.order;

import jakarta.persistence.Embeddable;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Positive;
import jakarta.validation.constraints.PositiveOrZero;
import jakarta.validation.constraints.Size;
import java.math.BigDecimal;

/** So many of one product at one price. */
@Embeddable
public record OrderLine(
        @NotBlank @Size(max = 255) String productId,
        @Positive int quantity,

        @NotNull @PositiveOrZero @Digits(integer = 18, fraction = 6)
        BigDecimal unitPrice) {}
