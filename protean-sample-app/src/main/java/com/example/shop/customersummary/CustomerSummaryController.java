package com.example.shop.customersummary;

import io.protean.Domain;
import java.util.UUID;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

@RestController
class CustomerSummaryController {

    private final Domain domain;

    CustomerSummaryController(Domain domain) {
        this.domain = domain;
    }

    @GetMapping("/customers/{id}")
    CustomerSummary get(@PathVariable UUID id) {
        return domain.dispatch(new FindCustomer(id));
    }
}
