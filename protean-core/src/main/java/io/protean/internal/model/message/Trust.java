package io.protean.internal.model.message;

import io.protean.internal.support.context.Baggage;
import io.protean.internal.support.context.Identities;
import java.util.Map;
import java.util.stream.Collectors;

/** Which of the things that another service says about its message are believed. */
public record Trust(boolean actor, boolean tenant) {

    /** It leaves room for the application's own. */
    private static final int MOST_ATTRIBUTES = Baggage.MOST_ATTRIBUTES - 8;

    /** An actor is only a label until handlers run as theirs. */
    public static Trust byDefault(Identities identities) {
        return new Trust(!identities.impersonates(), false);
    }

    public Envelope applyTo(Envelope message) {
        MessageMetadata said = message.metadata();
        Map<String, String> attributes = said.attributes().entrySet().stream()
                .limit(MOST_ATTRIBUTES)
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
        return message.with(said.with(
                actor ? said.actor() : null,
                Baggage.NONE.withTenant(tenant ? said.tenant() : null).with(attributes)));
    }
}
