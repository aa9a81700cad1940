package com.example.shop.account;

import io.protean.annotation.Command;
import jakarta.validation.constraints.Digits;
import jakarta.validation.constraints.NotNull;
import jakarta.validation.constraints.Positive;
import java.math.BigDecimal;
import java.util.UUID;

@Command(partOf = Account.class)
record WithdrawCredit(
        @NotNull UUID accountId,

        @NotNull @Positive @Digits(integer = 18, fraction = 6)
        BigDecimal amount) {}
