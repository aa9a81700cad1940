package com.example.shop.account;

import io.protean.annotation.Command;
import jakarta.validation.constraints.NotBlank;
import jakarta.validation.constraints.Size;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

@Command(partOf = Account.class)
record OpenAccount(
        @Nullable UUID accountId, @NotBlank @Size(max = 255) String owner) {}
