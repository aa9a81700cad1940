package com.example.ledger;

import io.protean.DomainRepository;
import io.protean.Metadata;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;

@Projector(projectorFor = Tally.class)
class Tallies {

    private final DomainRepository<Tally> tallies;
    private final Script script;

    Tallies(DomainRepository<Tally> tallies, Script script) {
        this.tallies = tallies;
        this.script = script;
    }

    @Handle
    void on(Account.Deposited event, Metadata metadata) {
        Tally tally = tallies.findById(event.id()).orElseGet(() -> Tally.of(event.id()));
        tally.deposits++;
        tally.total += event.amount();
        tallies.add(tally);
        script.inProjector.accept(event, metadata);
    }
}
