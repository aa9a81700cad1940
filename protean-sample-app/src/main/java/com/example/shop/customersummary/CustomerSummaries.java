package com.example.shop.customersummary;

import com.example.shop.customer.CustomerRegistered;
import com.example.shop.customer.LoyaltyTierAssigned;
import com.example.shop.order.OrderPlaced;
import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;
import io.protean.annotation.Subscription;
import java.util.UUID;

@Projector(projectorFor = CustomerSummary.class)
@Subscription(holdAggregate = true)
class CustomerSummaries {

    private final DomainRepository<CustomerSummary> summaries;

    CustomerSummaries(DomainRepository<CustomerSummary> summaries) {
        this.summaries = summaries;
    }

    @Handle
    void on(CustomerRegistered event) {
        CustomerSummary summary = summaryOf(event.customerId());
        summary.identify(event.name(), event.email());
        summaries.add(summary);
    }

    @Handle
    void on(OrderPlaced event) {
        CustomerSummary summary = summaryOf(event.customerId());
        summary.countOrder(event.total());
        summaries.add(summary);
    }

    @Handle
    void on(LoyaltyTierAssigned event) {
        CustomerSummary summary = summaryOf(event.customerId());
        summary.rank(event.tier());
        summaries.add(summary);
    }

    private CustomerSummary summaryOf(UUID customerId) {
        return summaries.findById(customerId).orElseGet(() -> new CustomerSummary(customerId));
    }
}
