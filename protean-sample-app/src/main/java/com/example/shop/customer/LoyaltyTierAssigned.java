package com.example.shop.customer;

import io.protean.annotation.Event;
import java.util.UUID;

@Event(partOf = Customer.class)
public record LoyaltyTierAssigned(UUID customerId, LoyaltyTier tier) {}
