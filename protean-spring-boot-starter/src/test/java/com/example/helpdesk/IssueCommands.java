package com.example.helpdesk;

import io.protean.DomainRepository;
import io.protean.annotation.CommandHandler;
import io.protean.annotation.Handle;

@CommandHandler(partOf = Issue.class)
public class IssueCommands {

    private final DomainRepository<Issue> issues;

    public IssueCommands(DomainRepository<Issue> issues) {
        this.issues = issues;
    }

    @Handle
    String comment(Issue.Comment command) {
        Issue issue = issues.findById(command.id()).orElseGet(() -> new Issue(command.id()));
        issue.comment(command.text());
        issues.add(issue);
        return issue.comments();
    }
}
