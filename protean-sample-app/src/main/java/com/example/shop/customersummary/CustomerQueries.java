package com.example.shop.customersummary;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.QueryHandler;
import io.protean.exception.ObjectNotFoundException;

@QueryHandler
class CustomerQueries {

    private final DomainRepository<CustomerSummary> summaries;

    CustomerQueries(DomainRepository<CustomerSummary> summaries) {
        this.summaries = summaries;
    }

    @Handle
    CustomerSummary find(FindCustomer query) {
        return summaries
                .findById(query.customerId())
                .filter(CustomerSummary::isIdentified)
                .orElseThrow(() -> new ObjectNotFoundException("Customer " + query.customerId() + " does not exist"));
    }
}
