package com.example.shop.customer;

import io.protean.DomainRepository;
import io.protean.Q;
import io.protean.annotation.DomainService;
import io.protean.exception.InvalidOperationException;

/** A rule that no single customer can check. If two registrations race, the table's unique index decides. */
@DomainService(partOf = Customer.class)
class UniqueEmails {

    private final DomainRepository<Customer> customers;

    UniqueEmails(DomainRepository<Customer> customers) {
        this.customers = customers;
    }

    void check(Customer newcomer) {
        for (Customer holder : customers.find(Q.where("emailKey").exact(newcomer.emailKey()))) {
            if (!holder.id().equals(newcomer.id())) {
                throw new InvalidOperationException("Email already registered");
            }
        }
    }
}
