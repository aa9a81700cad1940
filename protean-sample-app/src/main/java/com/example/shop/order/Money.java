package com.example.shop.order;

import jakarta.persistence.Embeddable;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.PositiveOrZero;
import java.math.BigDecimal;

/** An amount in the shop's one currency. */
@Embeddable
record Money(@NotNull @PositiveOrZero BigDecimal amount) {

    static final Money ZERO = new Money(BigDecimal.ZERO);

    Money plus(Money other) {
        return new Money(amount.add(other.amount));
    }

    Money minus(Money other) {
        return new Money(amount.subtract(other.amount));
    }

    Money times(int quantity) {
        return new Money(amount.multiply(BigDecimal.valueOf(quantity)));
    }

    Money atMost(Money limit) {
        return new Money(amount.min(limit.amount));
    }
}
