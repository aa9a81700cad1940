package com.example.helpdesk;

import io.protean.annotation.Projection;
import jakarta.persistence.Entity;
import jakarta.persistence.EntityListeners;
import jakarta.persistence.Id;
import org.hibernate.annotations.TenantId;
import org.springframework.data.annotation.CreatedBy;
import org.springframework.data.jpa.domain.support.AuditingEntityListener;

@Entity
@Projection
@EntityListeners(AuditingEntityListener.class)
public class Conversation {

    @Id
    public String id;

    @TenantId
    public String tenant;

    @CreatedBy
    public String startedBy;

    public String comments = "";

    static Conversation of(String id) {
        Conversation conversation = new Conversation();
        conversation.id = id;
        return conversation;
    }
}
