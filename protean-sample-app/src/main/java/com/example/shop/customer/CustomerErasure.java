package com.example.shop.customer;

import com.example.shop.Subjects;
import io.protean.ErasureHook;
import org.springframework.stereotype.Component;

@Component
class CustomerErasure implements ErasureHook {

    private final CustomerRepository customers;

    CustomerErasure(CustomerRepository customers) {
        this.customers = customers;
    }

    @Override
    public void forget(String subjectId) {
        Subjects.uuidOf(subjectId).flatMap(customers::findById).ifPresent(Customer::anonymize);
    }
}
