package com.example.helpdesk;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;
import org.springframework.security.access.prepost.PreAuthorize;

@CommandHandler(partOf = Contract.class)
class ContractCommands {

    private final DomainRepository<Contract> contracts;

    ContractCommands(DomainRepository<Contract> contracts) {
        this.contracts = contracts;
    }

    @Handle
    @PreAuthorize("hasRole('AGENT')")
    void book(Contract.Book command) {
        contracts.add(contracts.findById(command.id()).orElseGet(Contract::new).book(command.id(), command.work()));
    }
}
