package com.example.ledger;

import io.protean.DomainRepository;
import io.protean.Metadata;
import io.protean.annotation.EventHandler;
import io.protean.annotation.Handle;
import org.springframework.stereotype.Component;

/** It is a component as well, and must still become only one bean. */
@EventHandler
@Component
class Journal {

    private final DomainRepository<JournalEntry> entries;
    private final Script script;

    Journal(DomainRepository<JournalEntry> entries, Script script) {
        this.entries = entries;
        this.script = script;
    }

    @Handle
    void on(Account.Deposited event, Metadata metadata) {
        write(event.id(), metadata, event.note());
        script.inEventHandler.accept(event, metadata);
    }

    @Handle
    void on(Account.Closed event, Metadata metadata) {
        write(event.id(), metadata, "closed");
    }

    private void write(String account, Metadata metadata, String note) {
        JournalEntry entry = new JournalEntry();
        entry.account = account;
        entry.aggregateVersion = metadata.aggregateVersion();
        entry.note = note;
        entries.add(entry);
    }
}
