package com.example.shop.customersummary;

import io.protean.DomainRepository;
import io.protean.exception.ObjectNotFoundException;
import java.util.UUID;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class CustomerSummaryController {

    private final DomainRepository<CustomerSummary> summaries;

    CustomerSummaryController(DomainRepository<CustomerSummary> summaries) {
        this.summaries = summaries;
    }

    @GetMapping("/customers/{id}")
    CustomerSummary get(@PathVariable UUID id) {
        return summaries
                .findById(id)
                .filter(CustomerSummary::isIdentified)
                .orElseThrow(() -> new ObjectNotFoundException("Customer " + id + " does not exist"));
    }
}
