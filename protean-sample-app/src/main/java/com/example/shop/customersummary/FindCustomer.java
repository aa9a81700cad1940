package com.example.shop.customersummary;

import io.protean.annotation.DomainQuery;
import jakarta.validation.constraints.NotNull;
import java.util.UUID;

@DomainQuery
record FindCustomer(@NotNull UUID customerId) {}
