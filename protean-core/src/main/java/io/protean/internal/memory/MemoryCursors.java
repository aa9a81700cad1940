package io.protean.internal.memory;

import io.protean.internal.delivery.inbox.Lease;
import io.protean.internal.delivery.subscription.Feed;
import io.protean.internal.delivery.topic.Cursors;
import io.protean.spi.TopicReader;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Cursors in memory. After a restart, a subscriber starts over, as all its effects have gone too. */
final class MemoryCursors implements Cursors {

    private final Map<List<String>, Map<Integer, TopicReader.Position>> byFeed = new HashMap<>();

    @Override
    public synchronized List<TopicReader.Position> of(String subscription, String broker, String topic) {
        return List.copyOf(byFeed.getOrDefault(List.of(subscription, broker, topic), Map.of())
                .values());
    }

    /** There is one process, whose next reader starts only when the last has ended. */
    @Override
    public synchronized void save(Lease lease, Feed feed, List<TopicReader.Position> positions) {
        Map<Integer, TopicReader.Position> known = byFeed.computeIfAbsent(
                List.of(lease.subscription(), feed.broker(), feed.stream()), key -> new TreeMap<>());
        positions.forEach(position -> known.put(position.partition(), position));
    }
}
