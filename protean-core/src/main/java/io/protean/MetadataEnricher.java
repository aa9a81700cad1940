package io.protean;

import java.util.Map;

/** Adds {@link Metadata#attributes} to every command, event and query. Enrichers are beans, and run in their {@code @Order}. */
@FunctionalInterface
public interface MetadataEnricher {

    /**
     * Returns attributes for a message that is entering the domain. One that the message has already stays as it is. An event is
     * enriched when its aggregate is written, inside that transaction, so an exception here rolls the transaction back.
     */
    Map<String, String> attributesFor(Object message, Metadata metadata);
}
