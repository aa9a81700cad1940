package com.example.shop.customer;

import io.protean.annotation.DomainService;
import io.protean.exception.InvalidOperationException;

/** A rule that no single customer can check. If two registrations race, the table's unique index decides. */
@DomainService(partOf = Customer.class)
class UniqueEmails {
    private final CustomerRepository customers;

    UniqueEmails(CustomerRepository customers) {
        this.customers = customers;
    }

    void check(Customer newcomer) {
        if (customers.hasAnotherWithEmailOf(newcomer)) {
            throw new InvalidOperationException("Email already registered");
        }
    }
}
