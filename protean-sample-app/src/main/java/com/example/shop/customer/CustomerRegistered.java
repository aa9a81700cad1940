package com.example.shop.customer;

import io.protean.annotation.Event;
import io.protean.annotation.PersonalData;
import java.util.UUID;

@Event(partOf = Customer.class)
public record CustomerRegistered(
        UUID customerId,
        @PersonalData String name,
        @PersonalData String email) {}
