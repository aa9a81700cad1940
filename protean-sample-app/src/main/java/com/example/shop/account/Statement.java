package com.example.shop.account;

import java.math.BigDecimal;
import java.util.List;

record Statement(BigDecimal balance, List<Entry> entries) {
    record Entry(BigDecimal amount, BigDecimal balance) {}
}
