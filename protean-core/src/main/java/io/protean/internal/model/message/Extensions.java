package io.protean.internal.model.message;

import io.protean.MessageInterceptor;
import io.protean.MetadataEnricher;
import io.protean.exception.ConfigurationException;
import io.protean.internal.support.context.Identities;
import io.protean.internal.support.context.MessageContext;
import io.protean.internal.support.context.Tenancy;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the application adds to its messages and their handling. The lists are asked for on first use, since their members may
 * depend on the domain.
 */
public record Extensions(
        Tenancy tenancy,
        Identities identities,
        Supplier<List<MetadataEnricher>> enrichers,
        Supplier<List<MessageInterceptor>> interceptors) {

    public static final Extensions NONE = of(List.of(), List.of());

    /** For a domain without Spring. */
    public static Extensions of(List<MetadataEnricher> enrichers, List<MessageInterceptor> interceptors) {
        return new Extensions(Tenancy.OPTIONAL, Identities.NONE, () -> enrichers, () -> interceptors);
    }

    public @Nullable String actorOf(MessageContext context) {
        return context.actorIsSettled() ? context.actor() : identities.signedIn();
    }

    MessageMetadata enrich(Object message, MessageMetadata metadata) {
        MessageMetadata enriched = metadata;
        for (MetadataEnricher enricher : enrichers.get()) {
            Map<String, String> more = enricher.attributesFor(message, enriched);
            if (more == null) {
                throw new ConfigurationException(
                        enricher.getClass().getName() + " returned null. Return an empty map.");
            }
            enriched = enriched.with(enriched.actor(), enriched.baggage().withAbsent(more));
        }
        return enriched;
    }
}
