package io.protean.internal.memory;

import io.protean.internal.support.concurrent.Deadline;
import io.protean.spi.TopicReader;
import io.protean.spi.TopicRecord;
import io.protean.spi.TopicSender;
import io.protean.spi.Transport;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Stands in for a broker with topics in a test. Every topic exists, has one partition, and keeps all its records. */
public final class MemoryTransport implements Transport {

    private static final String GENERATION = "memory";

    private final Map<String, List<TopicReader.Received>> topics = new HashMap<>();
    private final Clock clock;

    public MemoryTransport(Clock clock) {
        this.clock = clock;
    }

    /** There is one replica, and so no sender to fence. */
    @Override
    public TopicSender openSender(String topic, String name) {
        return new TopicSender() {
            @Override
            public void send(List<TopicRecord> records) {
                append(topic, records);
            }

            @Override
            public void close() {}
        };
    }

    @Override
    public TopicReader openReader(
            String topic, String group, TopicReader.Share share, List<TopicReader.Position> positions) {
        return new TopicReader() {
            private int next = offsetIn(positions);

            @Override
            public Batch read(int max, Duration wait) throws InterruptedException {
                if (!share.includes(0)) {
                    TimeUnit.NANOSECONDS.sleep(wait.toNanos());
                    return new Batch(List.of(), List.of());
                }
                List<Received> records = recordsFrom(topic, next, max, Deadline.in(wait));
                next += records.size();
                return new Batch(records, List.of(new Position(0, next, GENERATION)));
            }

            @Override
            public void acknowledge(List<Position> positions) {}

            @Override
            public void close() {}
        };
    }

    @Override
    public synchronized Map<Integer, Long> backlog(String topic, String group, List<TopicReader.Position> positions) {
        return Map.of(0, (long) recordsOf(topic).size() - offsetIn(positions));
    }

    @Override
    public void dropGroup(String group) {}

    @Override
    public void ping() {}

    @Override
    public void close() {}

    private synchronized void append(String topic, List<TopicRecord> records) {
        List<TopicReader.Received> stored = recordsOf(topic);
        records.forEach(record -> stored.add(new TopicReader.Received(
                new TopicReader.Position(0, stored.size(), GENERATION), clock.instant(), record)));
        notifyAll();
    }

    private synchronized List<TopicReader.Received> recordsFrom(String topic, int from, int max, Deadline deadline)
            throws InterruptedException {
        List<TopicReader.Received> stored = recordsOf(topic);
        while (stored.size() <= from && !deadline.hasPassed()) {
            TimeUnit.NANOSECONDS.timedWait(this, deadline.remaining().toNanos());
        }
        return stored.size() <= from
                ? List.of()
                : List.copyOf(stored.subList(from, Math.min(stored.size(), from + max)));
    }

    private List<TopicReader.Received> recordsOf(String topic) {
        return topics.computeIfAbsent(topic, first -> new ArrayList<>());
    }

    private static int offsetIn(List<TopicReader.Position> positions) {
        return positions.isEmpty() ? 0 : (int) positions.get(0).offset();
    }
}
