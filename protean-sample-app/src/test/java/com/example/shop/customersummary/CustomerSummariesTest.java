package com.example.shop.customersummary;

import static org.assertj.core.api.Assertions.assertThat;

import com.example.shop.customer.CustomerRegistered;
import com.example.shop.order.OrderPlaced;
import io.protean.Domain;
import io.protean.DomainRepository;
import io.protean.memory.MemoryDomain;
import java.math.BigDecimal;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Test;

class CustomerSummariesTest {

    private static final UUID CUSTOMER = UUID.randomUUID();

    @Test
    void addsUpAnOrderThatArrivesBeforeItsCustomer() {
        try (Domain domain =
                MemoryDomain.named("shop").register(CustomerSummary.class).build()) {
            DomainRepository<CustomerSummary> summaries = domain.repositoryFor(CustomerSummary.class);
            CustomerSummaries projector = new CustomerSummaries(summaries);

            projector.on(new OrderPlaced(UUID.randomUUID(), CUSTOMER, List.of(), new BigDecimal("12.50")));
            projector.on(new CustomerRegistered(CUSTOMER, "Zoë", "zoe@example.com"));

            assertThat(summaries.get(CUSTOMER))
                    .extracting(
                            CustomerSummary::getName, CustomerSummary::getOrderCount, CustomerSummary::getLifetimeSpend)
                    .containsExactly("Zoë", 1L, new BigDecimal("12.50"));
        }
    }
}
