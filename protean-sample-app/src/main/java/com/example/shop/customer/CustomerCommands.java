package com.example.shop.customer;

import static java.util.Objects.requireNonNullElse;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import java.util.UUID;

@CommandHandler(partOf = Customer.class)
class CustomerCommands {

    private final DomainRepository<Customer> customers;
    private final UniqueEmails uniqueEmails;

    CustomerCommands(DomainRepository<Customer> customers, UniqueEmails uniqueEmails) {
        this.customers = customers;
        this.uniqueEmails = uniqueEmails;
    }

    @Handle
    UUID register(RegisterCustomer command) {
        Customer customer = new Customer(
                requireNonNullElse(command.customerId(), UUID.randomUUID()), command.name(), command.email());
        uniqueEmails.check(customer);
        customers.add(customer);
        return customer.id();
    }

    @Handle
    void assign(AssignLoyaltyTier command) {
        Customer customer = customers.get(command.customerId());
        customer.assign(command.tier());
        customers.add(customer);
    }
}
