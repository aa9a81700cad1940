package com.example.helpdesk;

import io.protean.DomainRepository;
import io.protean.annotation.DomainQuery;
import io.protean.annotation.Handle;
import io.protean.annotation.QueryHandler;

@QueryHandler
public record ConversationQueries(DomainRepository<Conversation> conversations) {

    @DomainQuery
    public record CommentsOn(String id) {}

    @Handle
    String comments(CommentsOn query) {
        return conversations.findById(query.id()).map(found -> found.comments).orElse("");
    }
}
