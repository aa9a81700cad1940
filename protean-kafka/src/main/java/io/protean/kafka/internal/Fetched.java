package io.protean.kafka.internal;

import io.protean.spi.TopicReader.Batch;
import io.protean.spi.TopicReader.Position;
import io.protean.spi.TopicReader.Received;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The records that a consumer has fetched and its reader has not yet returned, and how far the consumer has come. */
final class Fetched {

    private final Deque<Received> records = new ArrayDeque<>();
    private final Map<Integer, Position> ends = new TreeMap<>();

    boolean isEmpty() {
        return records.isEmpty();
    }

    void add(Received record) {
        records.add(record);
        Position place = record.position();
        reach(new Position(place.partition(), place.offset() + 1, place.generation()));
    }

    void reach(Position position) {
        ends.put(position.partition(), position);
    }

    void clear() {
        records.clear();
        ends.clear();
    }

    Batch take(int max) {
        List<Received> taken = new ArrayList<>();
        while (taken.size() < max && !records.isEmpty()) {
            taken.add(records.remove());
        }
        Map<Integer, Position> reached = new TreeMap<>(ends);
        // Backwards, so that each partition is left with the first of its records that stay.
        records.descendingIterator()
                .forEachRemaining(left -> reached.put(left.position().partition(), left.position()));
        return new Batch(taken, List.copyOf(reached.values()));
    }
}
