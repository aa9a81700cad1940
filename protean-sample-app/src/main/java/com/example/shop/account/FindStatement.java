package com.example.shop.account;

import io.protean.annotation.DomainQuery;
import jakarta.validation.constraints.NotNull;
import java.util.UUID;

@DomainQuery
record FindStatement(@NotNull UUID accountId) {}
