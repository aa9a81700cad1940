package com.example.shop.customersummary;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.shop.customer.CustomerRegistered;
import com.example.shop.order.OrderPlaced;
import io.protean.test.DomainFixture;
import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class CustomerSummariesTest {
    private static final UUID CUSTOMER = UUID.randomUUID();
    private static final UUID ORDER = UUID.randomUUID();

    @Test
    void addsUpAnOrderThatArrivesBeforeItsCustomer() {
        DomainFixture.of(CustomerSummaries.class)
                .givenEvents(ORDER, new OrderPlaced(ORDER, CUSTOMER, List.of(), new BigDecimal("12.50")))
                .whenEvents(CUSTOMER, new CustomerRegistered(CUSTOMER, "Zoë", "zoe@example.com"))
                .thenState(CustomerSummary.class, CUSTOMER, summary -> {
                    assertThat(summary.getName()).isEqualTo("Zoë");
                    assertThat(summary.getOrderCount()).isEqualTo(1);
                    assertThat(summary.getLifetimeSpend()).isEqualByComparingTo("12.50");
                });
    }
}
