package com.example.helpdesk;

import io.protean.DomainRepository;
import io.protean.annotation.Handle;
import io.protean.annotation.Projector;

@Projector(projectorFor = Conversation.class)
public class Conversations {

    private final DomainRepository<Conversation> conversations;

    Conversations(DomainRepository<Conversation> conversations) {
        this.conversations = conversations;
    }

    @Handle
    void on(Issue.Commented event) {
        Conversation conversation = conversations.findById(event.id()).orElseGet(() -> Conversation.of(event.id()));
        conversation.comments += event.text() + ";";
        conversations.add(conversation);
    }
}
