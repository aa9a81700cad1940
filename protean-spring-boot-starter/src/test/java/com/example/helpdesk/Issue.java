package com.example.helpdesk;

import io.protean.AggregateRoot;
import io.protean.annotation.Command;
import io.protean.annotation.Event;
import jakarta.persistence.Entity;
import jakarta.persistence.Id;
import org.hibernate.annotations.TenantId;

@Entity
public class Issue extends AggregateRoot {

    @Command(partOf = Issue.class)
    public record Comment(String id, String text) {}

    @Event(partOf = Issue.class)
    public record Commented(String id, String text) {}

    @Id
    private String id;

    @TenantId
    private String tenant;

    private String comments = "";

    protected Issue() {}

    public Issue(String id) {
        this.id = id;
    }

    public void comment(String text) {
        comments += text + ";";
        raise(new Commented(id, text));
    }

    public String comments() {
        return comments;
    }
}
