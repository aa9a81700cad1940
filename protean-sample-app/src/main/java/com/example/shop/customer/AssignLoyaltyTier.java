package com.example.shop.customer;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotNull;
import java.util.UUID;

@Command(partOf = Customer.class)
public record AssignLoyaltyTier(
        @NotNull UUID customerId, @NotNull LoyaltyTier tier) {}
