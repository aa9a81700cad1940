package com.example.helpdesk;

import io.protean.CommandOptions;
import io.protean.annotation.CommandGateway;

@CommandGateway
public interface Helpdesk {
    String comment(Issue.Comment command);

    String comment(Issue.Comment command, CommandOptions options);

    void send(Issue.Comment command, CommandOptions options);
}
