package com.example.shop.customer;

import io.protean.DomainRepository;
import io.protean.Q;

interface CustomerRepository extends DomainRepository<Customer> {
    default boolean hasAnotherWithEmailOf(Customer customer) {
        return exists(Q.where("emailKey")
                .exact(customer.emailKey())
                .and(Q.where("id").exact(customer.id()).not()));
    }
}
