package com.example.shop.account;

import io.protean.annotation.Event;
import java.math.BigDecimal;
import java.util.UUID;

@Event(partOf = Account.class)
record CreditDeposited(UUID accountId, BigDecimal amount) {}
