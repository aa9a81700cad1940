package io.protean.internal.subscription;

import java.util.Set;

/**
 * Another version of a subscription's handler, which has run against the same database lately.
 *
 * @param newer whether it first started after ours did
 * @param live whether one of its replicas is running now
 */
public record Deployment(Set<String> types, boolean newer, boolean live) {

    static final String ALL_TYPES = "*";

    boolean handles(String type) {
        return types.contains(type) || types.contains(ALL_TYPES);
    }
}
