package io.protean.internal.model.options;

import io.protean.internal.model.Problems;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * What the properties say about subscriptions.
 *
 * @param common for every subscription
 * @param stream for handlers that read from the broker
 * @param eventStore for handlers that read from the database
 * @param subscribers for subscribers
 * @param brokersWithTopics whose subscribers can share the reading
 * @param sections for one handler each, by the name that the user wrote
 */
public record ServerOptions(
        Layer common,
        Layer stream,
        Layer eventStore,
        Layer subscribers,
        Layer defaultProfile,
        Map<String, Layer> sections,
        Set<String> brokersWithTopics) {

    public static ServerOptions none() {
        Layer empty = new Layer(Level.SERVER, "");
        return new ServerOptions(empty, empty, empty, empty, empty, Map.of(), Set.of());
    }

    void check(Problems problems) {
        Stream.concat(Stream.of(common, stream, eventStore, subscribers), sections.values().stream())
                .forEach(layer -> layer.check(problems));
    }
}
