package io.protean.internal.erasure.marks;

import io.protean.internal.model.DomainModel;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import tools.jackson.databind.json.JsonMapper;

/**
 * All that has personal data in a domain.
 *
 * @param messages by today's type string
 * @param results by the type string of the command, without its version
 * @param states by the process manager's subscription
 * @param foreign the messages of subscribers, by subscription
 */
public record Marks(
        Map<String, MarkedType> messages,
        Map<String, MarkedType> results,
        Map<String, MarkedType> states,
        Map<String, MarkedType> foreign) {

    public static Marks of(DomainModel model, JsonMapper mapper) {
        return new MarksReader(model, mapper).read();
    }

    public boolean isEmpty() {
        return all().findAny().isEmpty();
    }

    /** Each mark by its class and its component, by which two deployments can be compared. */
    public Set<String> names() {
        return all().flatMap(type -> type.places().stream())
                .map(place -> place.mark().name())
                .collect(Collectors.toCollection(TreeSet::new));
    }

    Stream<MarkedType> all() {
        return Stream.of(messages, results, states, foreign).flatMap(types -> types.values().stream());
    }
}
