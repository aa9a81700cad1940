package com.example.shop.customer;

import com.fasterxml.jackson.annotation.JsonValue;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Locale;

public enum LoyaltyTier {
    PLATINUM(10_000),
    GOLD(5_000),
    SILVER(1_000),
    BRONZE(0);

    private final int leastSpend;

    LoyaltyTier(int leastSpend) {
        this.leastSpend = leastSpend;
    }

    public static LoyaltyTier earnedBy(BigDecimal lifetimeSpend) {
        return Arrays.stream(values())
                .filter(tier -> lifetimeSpend.compareTo(BigDecimal.valueOf(tier.leastSpend)) >= 0)
                .findFirst()
                .orElse(BRONZE);
    }

    @JsonValue
    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
