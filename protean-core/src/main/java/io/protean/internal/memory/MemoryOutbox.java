package io.protean.internal.memory;

import static java.util.Objects.requireNonNull;

import io.protean.internal.message.Destination;
import io.protean.internal.message.Message;
import io.protean.internal.outbox.Outbox;
import io.protean.internal.outbox.OutboxStream;
import io.protean.internal.subscription.Feed;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** The outbox in memory, with the position of each subscription on each stream. */
final class MemoryOutbox implements Outbox {

    private static final String TIMELINE = "memory";

    private final Clock clock;
    private final Map<Destination, MemoryStream> streams = new LinkedHashMap<>();
    private final Map<String, List<String>> categoriesBySubscription = new LinkedHashMap<>();
    private final List<MemoryFeed> feeds = new ArrayList<>();

    private static final class MemoryStream {
        final int id;
        final Destination destination;
        final NavigableMap<Long, Stored> entries = new TreeMap<>();
        long added;
        long head;
        long published;
        long pruned;

        MemoryStream(int id, Destination destination) {
            this.id = id;
            this.destination = destination;
        }
    }

    private static final class MemoryFeed {
        final int id;
        final String subscription;
        final MemoryStream stream;
        long handled;

        MemoryFeed(int id, String subscription, MemoryStream stream) {
            this.id = id;
            this.subscription = subscription;
            this.stream = stream;
            this.handled = stream.pruned;
        }
    }

    private record Stored(Entry entry, Instant time) {}

    MemoryOutbox(Clock clock) {
        this.clock = clock;
    }

    synchronized void add(Message message) {
        for (Destination destination : message.destinations()) {
            MemoryStream stream = stream(destination);
            Entry entry = new Entry(++stream.added, message.metadata().id(), message.body());
            stream.entries.put(entry.position(), new Stored(entry, clock.instant()));
        }
    }

    synchronized void subscribe(String subscription, List<String> categories) {
        categories.forEach(category -> stream(Destination.of(category)));
        categoriesBySubscription.put(subscription, categories);
        streams.values().forEach(stream -> feedIfWanted(subscription, stream));
    }

    synchronized List<Feed> feedsOf(String subscription) {
        return feeds.stream()
                .filter(feed -> feed.subscription.equals(subscription))
                .map(feed -> new Feed(
                        feed.id,
                        feed.stream.id,
                        feed.stream.destination.broker(),
                        feed.stream.destination.stream(),
                        feed.stream.destination.isBackfill(),
                        TIMELINE,
                        feed.handled,
                        feed.stream.head))
                .toList();
    }

    synchronized long handled(int feedId) {
        return feeds.get(feedId).handled;
    }

    synchronized void advance(int feedId, long position) {
        feeds.get(feedId).handled = position;
    }

    synchronized boolean isHandled() {
        return feeds.stream().allMatch(feed -> feed.handled == feed.stream.added);
    }

    @Override
    public synchronized List<Numbered> number(String broker, int max) {
        List<Numbered> numbered = new ArrayList<>();
        for (MemoryStream stream : streams.values()) {
            if (stream.destination.broker().equals(broker) && stream.head < stream.added) {
                long first = stream.head + 1;
                stream.head = stream.added;
                numbered.add(new Numbered(describe(stream), first));
            }
        }
        return numbered;
    }

    @Override
    public synchronized List<OutboxStream> streams(String broker) {
        return streams.values().stream()
                .filter(stream -> stream.destination.broker().equals(broker))
                .map(this::describe)
                .toList();
    }

    @Override
    public synchronized long head(int streamId) {
        return stream(streamId).head;
    }

    @Override
    public synchronized List<Entry> read(int streamId, long from, long through) {
        return stream(streamId).entries.subMap(from, true, through, true).values().stream()
                .map(Stored::entry)
                .toList();
    }

    @Override
    public synchronized void markPublished(int streamId, long position) {
        stream(streamId).published = position;
    }

    @Override
    public synchronized boolean prune(Instant unreadBefore, int max) {
        for (MemoryStream stream : streams.values()) {
            OutboxStream state = describe(stream);
            while (stream.pruned < stream.head
                    && (state.groups().isEmpty()
                            ? stream.entries.firstEntry().getValue().time().isBefore(unreadBefore)
                            : stream.pruned < state.settled())) {
                stream.pruned = stream.entries.pollFirstEntry().getKey();
            }
        }
        return false;
    }

    private OutboxStream describe(MemoryStream stream) {
        List<MemoryFeed> readers =
                feeds.stream().filter(feed -> feed.stream.id == stream.id).toList();
        return new OutboxStream(
                stream.id,
                stream.destination.stream(),
                stream.destination.isBackfill(),
                TIMELINE,
                stream.head,
                stream.published,
                readers.stream().mapToLong(feed -> feed.handled).reduce(stream.published, Math::min),
                readers.stream().map(feed -> feed.subscription).toList());
    }

    private MemoryStream stream(int id) {
        return streams.values().stream()
                .filter(stream -> stream.id == id)
                .findFirst()
                .orElseThrow();
    }

    private MemoryStream stream(Destination destination) {
        MemoryStream known = streams.get(destination);
        if (known != null) {
            return known;
        }
        MemoryStream created = new MemoryStream(streams.size(), destination);
        streams.put(destination, created);
        categoriesBySubscription.keySet().forEach(subscription -> feedIfWanted(subscription, created));
        return created;
    }

    private void feedIfWanted(String subscription, MemoryStream stream) {
        if (stream.destination.broker().equals(Destination.DEFAULT_BROKER)
                && requireNonNull(categoriesBySubscription.get(subscription)).contains(stream.destination.category())) {
            feeds.add(new MemoryFeed(feeds.size(), subscription, stream));
        }
    }
}
