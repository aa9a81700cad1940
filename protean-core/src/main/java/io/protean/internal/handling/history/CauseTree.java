package io.protean.internal.handling.history;

import static java.util.Objects.requireNonNull;

import io.protean.exception.TooManyObjectsException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts messages in the order of a walk through their tree of causes. */
public final class CauseTree {
    private static final int MAX_SIZE = 100_000;

    public record Node(HistoryStore.Row row, int depth) {}

    public record Page(List<Node> nodes, long total) {}

    record Place(long position, int depth) {}

    private record Visit(HistoryStore.Link link, int depth) {}

    private CauseTree() {}

    /** Returns a part of the walk through the messages of one correlation id. */
    public static Page page(HistoryStore store, String correlationId, @Nullable String tenant, long offset, int size) {
        List<HistoryStore.Link> links = store.links(correlationId, tenant, MAX_SIZE + 1);
        if (links.size() > MAX_SIZE) {
            throw new TooManyObjectsException(
                    "More than " + MAX_SIZE
                            + " messages have this correlation id. Read them with History.correlatedWith, and follow their causation ids.");
        }
        List<Place> places = of(links).stream().skip(offset).limit(size).toList();
        Map<Long, HistoryStore.Row> rows = store
                .at(places.stream().map(Place::position).toList())
                .stream()
                .collect(Collectors.toMap(HistoryStore.Row::position, row -> row));
        return new Page(
                places.stream()
                        .map(place -> new Node(requireNonNull(rows.get(place.position())), place.depth()))
                        .toList(),
                links.size());
    }

    /** The links come oldest first, and so a cause before its effects. A long chain takes no stack. */
    static List<Place> of(List<HistoryStore.Link> links) {
        Map<String, Deque<HistoryStore.Link>> effects = new HashMap<>();
        Deque<Visit> unvisited = new ArrayDeque<>();
        for (HistoryStore.Link link : links) {
            Deque<HistoryStore.Link> siblings = effects.get(link.causationId());
            if (siblings == null) {
                unvisited.add(new Visit(link, 0));
            } else {
                siblings.push(link);
            }
            effects.put(link.id(), new ArrayDeque<>(2));
        }
        List<Place> places = new ArrayList<>();
        while (!unvisited.isEmpty()) {
            Visit visit = unvisited.pop();
            places.add(new Place(visit.link().position(), visit.depth()));
            requireNonNull(effects.get(visit.link().id()))
                    .forEach(newestFirst -> unvisited.push(new Visit(newestFirst, visit.depth() + 1)));
        }
        return places;
    }
}
