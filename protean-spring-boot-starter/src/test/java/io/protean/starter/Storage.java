package io.protean.starter;

import java.util.HashMap;
import java.util.Map;

/** The three ways in which events reach a subscription. */
enum Storage {
    MEMORY,
    STREAM,
    EVENT_STORE;

    /** Properties for empty servers of this kind. */
    Map<String, String> fresh() {
        Map<String, String> properties = new HashMap<>(this == MEMORY ? Map.of() : Servers.fresh());
        if (this == EVENT_STORE) {
            properties.put("protean.server.default-subscription-type", "event-store");
        }
        return properties;
    }
}
