package io.protean.internal.model.message;

import io.protean.internal.support.context.Identities;

/** Which of the things that another service says about its message are believed. */
public record Trust(boolean actor, boolean tenant) {

    /** An actor is only a label until handlers run as theirs. */
    public static Trust byDefault(Identities identities) {
        return new Trust(!identities.impersonates(), false);
    }

    public Envelope applyTo(Envelope message) {
        MessageMetadata said = message.metadata();
        return message.with(said.with(
                actor ? said.actor() : null,
                tenant ? said.baggage() : said.baggage().withTenant(null)));
    }
}
