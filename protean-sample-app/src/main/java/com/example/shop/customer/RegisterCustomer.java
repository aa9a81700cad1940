package com.example.shop.customer;

import io.protean.annotation.Command;
import io.protean.annotation.PersonalData;
import jakarta.validation.constraints.Email;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Command(partOf = Customer.class)
record RegisterCustomer(
        @Nullable UUID customerId,
        @PersonalData @NotBlank @Size(max = 255) String name,
        @PersonalData @NotBlank @Email @Size(max = 254) String email) {}
