package com.example.shop;

import io.protean.test.Contracts;
import org.junit.jupiter.api.Test;

class ContractsTest {
    @Test
    void nothingBreaks() {
        Contracts.verify(ShopApplication.class);
    }
}
