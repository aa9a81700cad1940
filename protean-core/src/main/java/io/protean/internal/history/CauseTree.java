package io.protean.internal.history;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Puts messages in the order of a walk through their tree of causes. */
final class CauseTree {
    record Place(long position, int depth) {}

    private record Visit(HistoryStore.Link link, int depth) {}

    private CauseTree() {}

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
