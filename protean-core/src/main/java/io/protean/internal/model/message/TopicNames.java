package io.protean.internal.model.message;

import io.protean.internal.model.DomainName;
import io.protean.internal.model.RelaxedNames;
import java.util.Map;

/**
 * Where a domain's published events go on one broker that has topics.
 *
 * @param overrides topics by the aggregate's part of the stream category, in any spelling that a property's key may have
 */
public record TopicNames(DomainName domain, Map<String, String> overrides) {

    /** Returns {@code shop.order} for the category {@code shop::order}, unless that is overridden. */
    public String of(String category) {
        String aggregate = aggregateOf(category);
        return overrides.entrySet().stream()
                .filter(override -> RelaxedNames.same(override.getKey(), aggregate))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElse(domain.normalized() + "." + aggregate);
    }

    /** Returns {@code order} for the category {@code shop::order}. */
    public String aggregateOf(String category) {
        return category.substring(domain.category("").length());
    }
}
